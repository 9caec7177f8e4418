#pragma once

#include <helicity_mhd/formulas/formula_program.h>

#include <string>
#include <utility>
#include <vector>

/// Each function here takes a value as typed and gives its canonical text, or throws an InputError
/// with the cause. Canonical text comes back unchanged.
namespace helicity_mhd::canonical
{
std::string number(const std::string &typed, const Constants &constants);

/// Like number(), but refuses "100.000", which is a hundred thousand to many.
std::string count(const std::string &typed, const Constants &constants);

/// Three of @p component, separated by commas.
std::string triple(const std::string &typed,
                   const Constants &constants,
                   std::string (*component)(const std::string &, const Constants &));

std::string boolean(const std::string &typed);

std::string choice(const std::string &typed, const std::vector<std::string> &choices);

/// Some of "x, y, z".
std::string directions(const std::string &typed);

/// Sorted, and separated by commas. Each may be in quotes.
std::string names(const std::string &typed);

/// As in "a=1, b=6.283185307179586".
std::string constants(const std::string &typed);

/// As in "left: 0.5 - x; top: z - 0.5".
std::string named_formulas(const std::string &typed, const Constants &constants);

/// As in "side wall: 0.01; top: 0". None may be negative.
std::string conductances(const std::string &typed, const Constants &constants);

/// Splits "a=1, b=2" or "a: 1; b: 2" into distinct names and their texts.
std::vector<std::pair<std::string, std::string>>
named_parts(const std::string &typed, char separator, char link);
} // namespace helicity_mhd::canonical
