"""Takes a lab's functions out of the source, and quotations of them out of the manual."""
import re

from .definition import ROOT, SOLUTION, Lab, LabError, Removal

INDENT = "    "
# A brace, or something inside which braces do not count. The ' of 10'000 opens nothing.
TOKEN = re.compile(r"""[{}]|//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\])*"|(?<!\w)'(?:\\.|[^'\\])+'""", re.S)
CODE_BLOCK = re.compile(r"^( *)```.*?^\1```$|(?<=\n\n)(?: {4}[^\n]*\n)+", re.S | re.M)
SHORTEST_TELLTALE = 24  # a shorter line of code could be anybody's


def _end_of_body(source: str, start: int) -> int:
    depth = 1
    for token in TOKEN.finditer(source, start):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if depth == 0:
            return token.start()
    raise LabError("a function's body never ends")


def _statements(body: str, indent: str) -> list[str]:
    """Relies on clang-format: a statement's later lines are indented further than its first."""
    return re.findall(rf"^{indent}\S.*(?:\n{indent}[ }}].*)*", body, re.M)


def without_function(source: str, removal: Removal, todo: str) -> str:
    signature = r"\s+".join(map(re.escape, removal.function.split()))
    found = list(re.finditer(rf"^( *){signature}\s*\{{", source, re.M))
    if len(found) != 1:
        raise LabError(f"{removal.file} defines `{removal.function}` {len(found)} times, "
                       "not once: bring the lab's lab.toml up to date")
    outer, start = found[0][1], found[0].end()
    inner, end = outer + INDENT, _end_of_body(source, start)
    statements = _statements(source[start:end], inner)
    for wanted in removal.keep:
        if not any(wanted in each for each in statements):
            raise LabError(f"`{removal.function}` in {removal.file} has no `{wanted}` to keep")
    lines = [each for each in statements if any(wanted in each for wanted in removal.keep)]
    lines += [inner + line for line in (todo, *removal.stub.splitlines())]
    return "\n".join([source[:start], *lines, outer + source[end:]])


def solved_files(lab: Lab) -> dict[str, str]:
    try:
        return {name: (lab.folder / SOLUTION if name == lab.new_file else ROOT / name).read_text()
                for name in lab.files}
    except FileNotFoundError as error:
        raise LabError(f"lab {lab.number} needs {error.filename}, which is missing") from None


def starting_files(lab: Lab) -> dict[str, str]:
    """The lab's files as the student gets them."""
    todo = f"// TODO: see {lab.handout}"
    files = solved_files(lab)
    for removal in lab.remove:
        files[removal.file] = without_function(files[removal.file], removal, todo)
    if lab.new_file:
        files[lab.new_file] = todo + "\n"
    return files


def telltale_lines(lab: Lab) -> set[str]:
    """Lines that are in the answer, and not in what is handed out."""
    def lines(files: dict[str, str]) -> set[str]:
        code = (line.partition("//")[0].strip() for text in files.values()
                for line in text.splitlines())
        return {line for line in code if len(line) >= SHORTEST_TELLTALE}
    return lines(solved_files(lab)) - lines(starting_files(lab))


def without_quotations(page: str, telltales: set[str]) -> str:
    def censor(block: re.Match[str]) -> str:
        if not any(line in block[0] for line in telltales):
            return block[0]
        return "*(The code that stood here is what you write in this lab.)*\n"
    return CODE_BLOCK.sub(censor, page)
