import stat

from vrpstudio.travel.roads import embedded


def test_profiles_copied_from_a_read_only_install_can_be_deleted(tmp_path):
    (library := tmp_path / "profiles" / "lib").mkdir(parents=True)
    (library / "set.lua").write_text("return {}")
    for path in library / "set.lua", library, library.parent:
        path.chmod(0o555)
    embedded._copy_contents(library.parent, copy := tmp_path / "copy")
    assert (copy / "lib" / "set.lua").read_text() == "return {}"
    assert all(path.stat().st_mode & stat.S_IWUSR for path in (copy, *copy.rglob("*")))
