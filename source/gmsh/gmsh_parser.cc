#include <helicity_mhd/base/text.h>
#include <helicity_mhd/base/text_file.h>
#include <helicity_mhd/gmsh/gmsh_mesh_sections.h>
#include <helicity_mhd/gmsh/gmsh_parser.h>

namespace helicity_mhd
{
namespace
{
void check_section_name(const GmshScanner &scanner, const std::string_view name)
{
  if (scanner.version == 0)
  {
    if (name == "$NOD")
      throw scanner.error("Gmsh format 1 is not supported. Save the mesh with: gmsh -save -format "
                          "msh41 -o NEW.msh OLD.msh");
    if (name == "$MeshFormat\r")
      throw scanner.error("this binary file was damaged by a change of its line ends. Copy it "
                          "again, and not as text");
    if (text::starts_with(name, "\x1F\x8B") || text::starts_with(name, "\x1F\xC2\x8B"))
      throw scanner.error("the file is compressed. Unpack it with gunzip");
    if (name != "$MeshFormat" && name != "$Comments")
      throw scanner.unexpected(name, "a Gmsh mesh (.msh), which starts with $MeshFormat,");
  }
  if (name[0] != '$' || name.size() > 64 || name.substr(0, 4) == "$End")
    throw scanner.unexpected(name, "the start of a section, such as $Nodes,");
}

void read_names(GmshScanner &scanner, ElementList &list)
{
  for (std::uint64_t n = scanner.count_on_next_line("the number of names"); n > 0; --n)
  {
    scanner.start_line();
    const std::uint64_t dimension = scanner.integer("a physical group's dimension");
    const std::uint64_t group = scanner.magnitude("the group's number");
    // In a binary file, nothing has been decoded yet.
    const std::string line = decode_text(std::string(scanner.rest()));
    std::string_view name = text::trim(line);
    if (name.size() >= 2 && name.front() == '"' && name.back() == '"')
      name = text::trim(name.substr(1, name.size() - 2));
    if (dimension == 2)
      list.group_names[group] = name;
  }
}
} // namespace

ElementList parse_gmsh(const std::string_view text, const std::string &file_name)
{
  GmshScanner scanner(text, file_name);
  ElementList list;
  list.file_name = file_name;
  GmshEntities entities;
  GmshMeshSections mesh(scanner, list);
  bool has_elements_section = false;

  while (scanner.next_line())
  {
    const std::string_view name = scanner.word();
    check_section_name(scanner, name);
    scanner.start_section(name);
    has_elements_section |= name == "$Elements";
    if (name == "$MeshFormat")
      scanner.read_format();
    else if (name == "$PhysicalNames")
      read_names(scanner, list);
    else if (scanner.version >= 40 && (name == "$Entities" || name == "$PartitionedEntities"))
      entities.read(scanner, name == "$PartitionedEntities");
    else if (name == "$Nodes" || name == "$ParametricNodes")
      mesh.read_nodes(name == "$ParametricNodes");
    else if (name == "$Elements")
      mesh.read_elements();
    else if (name == "$Periodic")
      mesh.read_periodic_links();
    else
    {
      scanner.skip_section();
      continue;
    }
    scanner.end_section();
  }

  if (scanner.version == 0)
    throw scanner.error("the file is empty, or has no $MeshFormat section");
  if (!has_elements_section)
    throw scanner.error("the file has no $Elements section: it is truncated, or the mesh is 2D. "
                        "Mesh it with gmsh -3");
  if (list.elements.empty())
    throw InputError(file_name +
                     ": the mesh has no volume elements: it is 2D or empty. Mesh it "
                     "with gmsh -3, and if it has physical groups, add a Physical Volume");
  mesh.classify(entities);
  return list;
}
} // namespace helicity_mhd
