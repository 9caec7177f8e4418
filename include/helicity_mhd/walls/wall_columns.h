// What has entered through closed walls, as columns of the budget.
#pragma once

namespace helicity_mhd::wall_columns
{
inline constexpr char energy[] = "wall_energy", helicity[] = "wall_helicity",
                      cross_helicity[] = "wall_cross_helicity";
/// The part of the resistive loss that lies in thin conducting walls.
inline constexpr char joule_heat[] = "wall_joule_heat";
} // namespace helicity_mhd::wall_columns
