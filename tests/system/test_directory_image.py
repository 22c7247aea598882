"""A directory attached as a disc. tests/host/directory_image has the format's details."""
import os

from harness import master, reference_manifest, write_tree


def test_ten_thousand_files_and_links_in_a_small_guest(small_machine, tmp_path):
    tree = write_tree(tmp_path / "many.tree", {"empty": None, "a/b/c/Grüße.txt": "x" * 5000})
    os.symlink("../b/c/Grüße.txt", tree / "a/b/link")
    small = master(tmp_path / "small.iso", {}, "-R", tree)
    many = master(tmp_path / "many.iso",
                  {f"photos/photograph number {i}.jpeg": str(i) for i in range(10_000)}, "-R")

    small_machine.insert(small)
    assert "error: " not in small_machine.run("attach V: E:/")
    assert small_machine.manifest("V:") == reference_manifest(small)
    small_machine.run("detach V:")

    small_machine.insert(many)
    assert "error: " not in small_machine.run("attach V: E:/photos")
    assert small_machine.run("read V:/").startswith("10000 files, 38890 bytes")
    assert small_machine.run('cat "V:/photograph number 9999.jpeg"').strip() == "9999"
