import grimp


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("cau_core", "cau_server", cache_dir=None)
    assert len(graph.modules) > 100
    left = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    while leaves := [module for module, imported in left.items() if not imported & left.keys()]:
        for module in leaves:
            del left[module]
    assert not left
