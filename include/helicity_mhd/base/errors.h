#pragma once

#include <stdexcept>
#include <string>

namespace helicity_mhd
{
/// An error that all ranks throw at once, so that they can still write a checkpoint together.
class CollectiveError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/// The user asked for something wrong. Ends the program with status 2.
class InputError : public CollectiveError
{
public:
  using CollectiveError::CollectiveError;
};

/// A solver gave up. A smaller step may be tried.
class ConvergenceError : public CollectiveError
{
public:
  using CollectiveError::CollectiveError;
};

/// A solver would need more memory than there is.
class MemoryError : public CollectiveError
{
public:
  using CollectiveError::CollectiveError;
};

/// A result breaks a law that the scheme keeps.
class DefectError : public CollectiveError
{
public:
  using CollectiveError::CollectiveError;
};

/// Returns what @p action does. An InputError from it gets @p origin and a colon in front.
template <typename Action>
auto with_origin(const std::string &origin, const Action &action)
try
{
  return action();
}
catch (const InputError &error)
{
  throw InputError(origin + ": " + error.what());
}
} // namespace helicity_mhd
