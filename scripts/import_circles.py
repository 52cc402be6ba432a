"""Fails if the files and subfolders of any folder of `numerics` or `study` import each other in a circle.

A name that a `mod.rs` passes on counts as that of the file which defines it. Tests may import anything.
"""

import graphlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path(__file__).parent.parent / "src"
Names = tuple[str, ...]


def expand(tree: str, prefix: Names = ()) -> Iterator[Names]:
    """The paths in the text of a `use`."""
    depth, start = 0, 0
    for index, letter in enumerate(tree + ","):
        depth += (letter == "{") - (letter == "}")
        if letter == "," and depth == 0:
            head, brace, rest = tree[start:index].strip().partition("{")
            path = prefix + tuple(name for name in head.split(" as ")[0].split("::") if name not in ("", "self"))
            yield from expand(rest[:-1], path) if brace else [path] * bool(head)
            start = index + 1


def imports(module: Names, text: str) -> Iterator[Names]:
    text = re.sub(r"//.*|#\[cfg\(test\)\]\s*mod \w+ \{(?s:.*)", "", text)
    used = [path for tree in re.findall(r"\buse ([^;]+);", text) for path in expand(tree)]
    inline = re.findall(r"\b(?:crate|super)(?:::\w+)+", re.sub(r"\buse [^;]+;", "", text))
    for path in used + [tuple(path.split("::")) for path in inline]:
        ups = path.count("super")
        if path[0] == "numerics":
            yield path
        else:
            yield module[:1] + path[1:] if path[0] == "crate" else module[: len(module) - ups] + path[ups:]


def main() -> None:
    modules, exports = {}, {}
    for file in [*SOURCE.glob("numerics/**/*.rs"), *SOURCE.glob("study/**/*.rs")]:
        module = tuple(name for name in file.relative_to(SOURCE).with_suffix("").parts if name not in ("mod", "lib"))
        if not {"tests", "samples", "build"} & set(module):
            modules[module] = list(imports(module, text := file.read_text()))
            exports[module] = list(imports(module, "".join(re.findall(r"\bpub\S* (use [^;]+;)", text))))

    def home(path: Names) -> Names:
        module = next((path[:end] for end in range(len(path), 0, -1) if path[:end] in modules), ())
        name = path[len(module) :][:1]
        passed_on = (other for other in exports.get(module, []) if other[-1:] == name and other != module + name)
        return next((home(other) for other in passed_on), module)

    folders: dict[Names, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for module, paths in modules.items():
        for target in filter(None, map(home, paths)):
            own, other = (*module, "mod.rs"), (*target, "mod.rs")
            if own != other:
                depth = next(index for index, (a, b) in enumerate(zip(own, other, strict=False)) if a != b)
                folders[own[:depth]][own[depth]].add(other[depth])
    circles = []
    for folder, graph in folders.items():
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            circles.append(f"{'/'.join(folder)}: {' uses '.join(reversed(error.args[1]))}")
    sys.exit("\n".join(circles) or None)


if __name__ == "__main__":
    main()
