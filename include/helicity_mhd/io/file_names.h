#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

/// The names of all that a run writes, relative to its output directory. They are kept together
/// because `--overwrite` must recognise these files and no others.
namespace helicity_mhd::file_names
{
inline constexpr char diagnostics[] = "diagnostics.csv";
inline constexpr char convergence[] = "convergence.csv";
inline constexpr char minres[] = "minres.csv";
inline constexpr char time_series[] = "solution.pvd";
inline constexpr char parameters[] = "parameters.prm";
inline constexpr char log[] = "log.txt";
inline constexpr char lock[] = ".lock";
/// Tells a run whose checkpoints were removed from one that was killed before its first.
inline constexpr char has_checkpointed[] = ".checkpointed";
inline constexpr char stop[] = "stop";
inline constexpr char snapshots[] = "snapshots";

std::string checkpoint(std::uint64_t step);
std::string snapshot(std::uint64_t step);
std::string snapshot_piece(std::uint64_t step, std::uint64_t piece);

/// The step of the checkpoint with exactly this name.
std::optional<std::uint64_t> checkpoint_step(const std::string &name);

/// The step of the snapshot or snapshot piece with exactly this name.
std::optional<std::uint64_t> snapshot_step(const std::string &name);

/// The sorted names of the files in @p directory and in its snapshot folder.
std::vector<std::string> list(const std::filesystem::path &directory);
} // namespace helicity_mhd::file_names
