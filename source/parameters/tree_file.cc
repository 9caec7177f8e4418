#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text.h>
#include <helicity_mhd/parameters/tree_file.h>

// Boost 1.74 otherwise warns of its own headers.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>
#include <boost/property_tree/xml_parser.hpp>

#include <algorithm>
#include <cctype>
#include <set>
#include <sstream>

namespace helicity_mhd
{
namespace
{
using Tree = boost::property_tree::ptree;

/// Boost's parsers recurse, and this bounds their depth. All parameters take a quarter of it.
constexpr long max_brackets = 8000;
constexpr unsigned int max_depth = 16;
/// Each entry repeats the names of its subsections, so this bounds their memory.
constexpr std::size_t longest_name = 1000;

char first_character(const std::string &content)
{
  const std::size_t first = content.find_first_not_of(" \t\n");
  return first == std::string::npos ? '\0' : content[first];
}

/// deal.II writes any character but letters and digits as in "Step_20size".
std::string demangled(const std::string &key)
{
  std::string name;
  for (std::size_t i = 0; i < key.size(); ++i)
    if (key[i] == '_' && i + 2 < key.size() && key[i + 1] >= '2' && key[i + 1] <= '7' &&
        std::isxdigit(static_cast<unsigned char>(key[i + 2])))
    {
      name += static_cast<char>(std::stoi(key.substr(i + 1, 2), nullptr, 16));
      i += 2;
    }
    else
      name += key[i];
  return name;
}

/// Boost would take null for the text "null", and would not name the words that Python writes.
void check_json_words(const std::filesystem::path &path, const std::string &content)
{
  constexpr std::pair<std::string_view, const char *> advice[] = {
    {"null", "leave the parameter out for its default, or write \"\" for an empty one"},
    {"Infinity", "write \"inf\""},
    {"NaN", "give a number"}};
  bool is_quoted = false;
  for (std::size_t at = 0; at < content.size(); ++at)
    if (content[at] == '"')
      is_quoted = !is_quoted;
    else if (is_quoted)
      at += content[at] == '\\';
    else
      for (const auto &[word, remedy] : advice)
        if (content.compare(at, word.size(), word) == 0)
          throw InputError(path.string() + ":" +
                           std::to_string(1 + std::count(content.data(), &content[at], '\n')) +
                           ": " + std::string(word) + " is no value; " + remedy);
}

class Walker
{
public:
  Walker(const std::filesystem::path &path, const std::string &content, const bool is_xml)
    : path(path)
    , content(content)
    , is_xml(is_xml)
  {}

  void read_root(const Tree &root)
  {
    if (!is_xml)
      return read_section(root, "", 0);
    if (root.size() != 1 || root.front().first != "ParameterHandler")
      refuse("expected one element <ParameterHandler> round the parameters");
    Tree handler = root.front().second;
    handler.erase("<xmlattr>");
    read_section(handler, "", 0);
  }

  std::vector<TreeEntry> entries;

private:
  [[noreturn]] void refuse(const std::string &cause) const
  {
    throw InputError(path.string() + ":" + std::to_string(line) + ": " + cause);
  }

  /// Boost keeps no lines, but it keeps the order, so each key is the next of its spelling.
  void advance_to(const std::string &key)
  {
    const std::string token = is_xml ? "<" + key : '"' + key + '"';
    for (std::size_t at = position; !is_lost && at < content.size(); ++at)
    {
      if (is_xml && content.compare(at, 4, "<!--") == 0)
        at = std::min(content.find("-->", at), content.size() - 1);
      if (content.compare(at, token.size(), token) != 0)
        continue;
      const std::size_t end = at + token.size();
      if (is_xml
            ? !text::is_name_character(content[end])
            : content[std::min(content.find_first_not_of(" \t\n", end), content.size())] == ':')
      {
        line += std::count(&content[position], &content[end], '\n');
        position = end;
        return;
      }
    }
    // A key with escapes. Searching on would take quadratic time.
    is_lost = true;
  }

  std::string value_of(const Tree &node, const std::string &name) const
  {
    std::vector<std::string> items;
    for (const auto &[key, item] : node)
    {
      if (!key.empty() || !item.empty())
        refuse(text::quote(name) + " must hold a text, a number or a list of those");
      items.push_back(item.data());
    }
    std::string value = node.empty() ? node.data() : text::join(items, ", ");
    if (value.find('\0') != std::string::npos)
      refuse(text::quote(name) + " holds a null character");
    std::replace_if(
      value.begin(), value.end(), [](char c) { return c == '\n' || c == '\r'; }, ' ');
    return std::string(text::trim(value));
  }

  /// The long form, which describes the parameter too.
  void read_record(const Tree &record, const std::string &name)
  {
    const std::set<std::string> ignored{
      "default_value", "documentation", "pattern", "pattern_description", "actions"};
    for (const auto &[key, node] : record)
    {
      advance_to(key);
      if (key == "value")
        entries.push_back({name, value_of(node, name), line});
      else if (ignored.count(key) == 0)
        refuse("unknown entry " + text::quote(key) + " beside the value of " + text::quote(name));
    }
  }

  void read_section(const Tree &section, const std::string &prefix, const unsigned int depth)
  {
    if (depth > max_depth)
      refuse("subsections are nested more than " + std::to_string(max_depth) + " deep");
    if (!text::trim(section.data()).empty())
      refuse("the text " + text::quote(text::trim(section.data())) + " belongs to no parameter");
    for (const auto &[key, node] : section)
    {
      if (key == "<xmlattr>")
        refuse("attributes are not read; write a value as <Degree>2</Degree>");
      if (key.empty())
        refuse("expected names with their values, found a list or an empty name");
      advance_to(key);
      const std::string name = prefix + demangled(key);
      if (name.size() > longest_name)
        refuse("the name " + text::quote(name) + " is too long");
      if (node.count("value") > 0)
        read_record(node, name);
      else if (node.empty() || node.front().first.empty())
        entries.push_back({name, value_of(node, name), line});
      else
        read_section(node, name + "/", depth + 1);
    }
  }

  const std::filesystem::path &path;
  const std::string &content;
  const bool is_xml;
  std::size_t position = 0;
  unsigned int line = 1;
  bool is_lost = false;
};
} // namespace

bool is_tree_file(const std::filesystem::path &path, const std::string &content)
{
  const std::string ending = text::lower(path.extension().string());
  const char first = first_character(content);
  return ending == ".json" || ending == ".xml" || first == '{' || first == '<';
}

std::vector<TreeEntry> read_tree_file(const std::filesystem::path &path, const std::string &content)
{
  const std::string ending = text::lower(path.extension().string());
  const char first = first_character(content);
  const bool is_xml = ending == ".xml" || (ending != ".json" && first == '<');
  const std::string format = is_xml ? "XML" : "JSON";
  if (first == '\0')
    throw InputError(path.string() + ": the file is empty");
  if (first != (is_xml ? '<' : '{'))
    throw InputError(path.string() + ": by its name the file is " + format + ", but it starts " +
                     text::quote(text::trim(content)));
  if (std::count_if(content.begin(), content.end(), [&](const char c) {
        return is_xml ? c == '<' : c == '{' || c == '[';
      }) > max_brackets)
    throw InputError(path.string() + ": the file passes the limit of " +
                     std::to_string(max_brackets) + (is_xml ? " tags" : " objects and lists"));
  if (!is_xml)
    check_json_words(path, content);

  Tree root;
  try
  {
    namespace boost_tree = boost::property_tree;
    std::istringstream stream(content);
    if (is_xml)
      boost_tree::read_xml(stream, root, boost_tree::xml_parser::no_comments);
    else
      boost_tree::read_json(stream, root);
  }
  catch (const boost::property_tree::file_parser_error &error)
  {
    const std::string_view all = text::trim(content);
    const bool is_at_end =
      static_cast<long>(error.line()) > std::count(content.data(), all.data() + all.size(), '\n');
    throw InputError(path.string() + ":" + std::to_string(error.line()) + ": this is not valid " +
                     format + (is_at_end ? ", or it is truncated: " : ": ") + error.message());
  }
  Walker walker(path, content, is_xml);
  walker.read_root(root);
  return walker.entries;
}
} // namespace helicity_mhd
