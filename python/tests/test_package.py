import os
import signal
import threading
import time

import pytest
import steenrod
from conftest import ROOT, reference
from steenrod import Algebra, Ext, Map, Module, Submodule, massey


def test_adem_relations():
    a, a3 = Algebra(), Algebra(3)
    assert a("Sq2") ** 2 == a("Sq3") * a("Sq1") != 0
    assert a("Sq1") * a("Sq1") == 0
    assert (a3("P4") * a3("P2")).adem() == "2 P5 P1"
    assert 2 * a3("P1") - a3("P1") == a3("P1") == -(2 * a3("P1"))
    assert sum(Algebra(2, "A(2)").dimension(n) for n in range(-1, 600)) == 64
    assert {x.degree for x in a.basis(7)} == {7} and len(set(a.basis(7))) == 4
    with pytest.raises(steenrod.InputError, match="not in A\\(1\\)"):
        Algebra(2, "A(1)")("Sq4")


def test_dimensions_are_the_reference_and_end_with_the_range():
    dimensions = Ext("S0").dimensions(max_t=50)
    table = reference("sphere/p2-t200.csv")
    assert dict(dimensions) == {(stem, s): n for stem, s, t, n in table if t <= 50}
    assert dimensions[4, 1] == 0
    with pytest.raises(steenrod.NotComputedError):
        dimensions[50, 1]
    with pytest.raises(steenrod.NotComputedError):
        dimensions.get((50, 1), 0)


def test_modules_are_built_and_written():
    module = Module("C2") ^ Module.parse("Sq2 x0 = x2")
    table = reference("modules/sseq/C2_sm_Ceta.stem45-s20.csv")
    expected = {(stem, s): n for stem, s, _, n in table if stem <= 20}
    for same in (module, Module.parse(module.write("sseq")), module.dual().shift(3)):
        assert dict(Ext(same).dimensions(max_stem=20, max_s=20)) == expected
    assert (Module("RP1_inf").truncate(3, 6).bottom, Module("RP1_inf").skeleton(6).top) == (3, 6)
    assert Ext(Module("S0") + Module("S0")).dimension(0, 2) == 2


def test_the_differentials_square_to_zero():
    ext = Ext("S0", prime=3)
    for stem, s in ext.dimensions(max_t=50):
        composite = {}
        for middle, a in (ext.differential(stem, s, 0) if s > 1 else {}).items():
            for last, b in ext.differential(*middle).items():
                composite[last] = composite.get(last, 0) + a * b
        assert (s < 2 or composite) and not any(composite.values())


def test_products_and_brackets():
    ext = Ext()
    h0, h1, h2, h3, d0, e0, g = (ext[name] for name in "h0 h1 h2 h3 d0 e0 g".split())
    assert h1**3 == h0**2 * h2 != 0 and h0 * h1 == 0
    assert e0 * e0 + d0 * g == 0 and repr(h1 * h1) == "h1^2"
    assert h0 * h2 in massey(h1, h0, h1) and 0 not in massey(h1, h0, h1)
    assert ext["Ph1"] in massey(h3, h0**4, h1)
    with pytest.raises(steenrod.UndefinedError):
        massey(h0, h0, h0)
    with pytest.raises(steenrod.NotComputedError):
        ext.eval("g^2", max_t=30)
    with pytest.raises(steenrod.InputError):
        h0 + h1
    odd = Ext(prime=3)
    assert {odd["b0"], -odd["b0"]} >= {massey(*[odd["h0"]] * 3).representative}
    with pytest.raises(steenrod.InputError):
        h0 * odd["h0"]


def test_a_bracket_in_a_module_has_its_indeterminacy():
    moore = Ext("C2")
    bottom, h0, h1 = moore["m(0,0,0)"], moore["h0"], moore["h1"]
    assert h0 * bottom == 0 != bottom * h1
    assert massey(h1, h0, bottom).representative == moore.basis(2, 1)[0]
    # With zero in the middle, a bracket is just a Ext + Ext c.
    coset = massey(h1, 0 * h1, bottom)
    assert len(coset.indeterminacy) == moore.dimension(3, 1) == 1
    assert moore.basis(3, 1)[0] in coset and 0 in coset


def test_tmf_has_the_classical_presentation():
    presentation = Ext("tmf").presentation(max_t=120)
    assert (len(presentation.indecomposables), len(presentation.relations)) == (13, 54)
    assert list(presentation.basis(0, 3)) == ["h0^3"]


def test_maps():
    sphere = Ext()
    connecting = Map.induced(ROOT / "examples/modules/moore-sequence.txt", max_t=20)
    by_h0 = sphere.multiplication("h0", max_t=22)
    assert all(
        connecting.matrix(n + 1, s) == by_h0.matrix(n, s) for n, s in [(0, 2), (3, 1), (1, 1)]
    )
    assert by_h0(sphere["h2"]) == sphere["h0 h2"]
    to_tmf = sphere.restriction("A(2)", max_t=30)
    assert to_tmf(sphere["h3"]) == 0 and to_tmf(sphere["g"]) == Ext("tmf")["g"]
    with pytest.raises(steenrod.NotComputedError):
        to_tmf(sphere["h5"])


def test_general_groebner_bases():
    cubic = Submodule.read(ROOT / "examples/groebner/twisted-cubic.txt")
    assert len(cubic.groebner_basis) == 3 and len(cubic.syzygies()) >= 2
    assert "w z^2 - y^3" in cubic and "w z" not in cubic
    assert cubic.hilbert_function(max_t=5) == {n: 3 * n + 1 for n in range(6)}
    assert cubic.betti_numbers() == {(0, 0): 1, (1, 1): 3, (1, 2): 2}


def test_a_noncommutative_relation_is_not_misread():
    with pytest.raises(steenrod.InputError, match="order of x and y"):
        Submodule("field Q\ngenerators x, y\nrelations y x = 2 x y").hilbert_function(max_t=3)
    with pytest.warns(steenrod.SteenrodWarning, match="both orders"):
        assert Submodule("field Q\ngenerators x, y\nideal y x - 2 x y").groebner_basis == ["x*y"]


def test_the_command_reads_a_store_from_python(run, tmp_path):
    Ext("C2", store=tmp_path / "c2.db").presentation(max_t=30)
    assert "t ≤ 30" in run("info c2.db")
    with pytest.raises(steenrod.StoreError, match="holds"):
        Ext("Ceta", store=tmp_path / "c2.db").dimensions(max_t=5)


def in_a_child(work):
    """The exit code of a forked process that does this."""
    child = os.fork()
    if child == 0:
        signal.alarm(60)
        code = 1
        try:
            work()
            code = 0
        finally:
            os._exit(code)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def test_a_store_is_safe_across_a_fork(run, tmp_path):
    held = [Ext(store=tmp_path / "s.db")]
    held[0].presentation(max_t=20)
    assert in_a_child(lambda: held[0].presentation(max_t=40)) == 0
    assert "t ≤ 40" in run("info s.db")
    assert in_a_child(held.clear) == 0
    expected = {(n, s): dim for n, s, t, dim in reference("sphere/p2-t200.csv") if t <= 50}
    assert dict(held[0].dimensions(max_t=50)) == expected
    # The Ext is idle, so it has no lock.
    run("ext S0 --max-t 55 --store s.db")
    assert "no fault found" in run("verify s.db")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_fork_during_a_computation_neither_hangs_nor_harms_the_store(run, tmp_path):
    ext, children = Ext(store=tmp_path / "s.db", threads=1), []

    def ask():
        try:
            assert ext.dimension(14, 4) == 1
        except steenrod.StoreError as error:
            assert "forked" in str(error) or "is writing" in str(error)

    worker = threading.Thread(target=lambda: ext.dimensions(max_t=110))
    worker.start()
    while worker.is_alive() and len(children) < 5:
        time.sleep(0.2)
        children.append(in_a_child(ask))
    worker.join()
    assert set(children) == {0}
    assert "t ≤ 110: no fault found" in run("verify s.db")


def test_a_store_is_proved_as_by_the_command(run, tmp_path):
    store = tmp_path / "s.db"
    classes = sum(dim for n, s, t, dim in reference("sphere/p2-t200.csv") if t <= 40)
    Ext(store=store).presentation(max_t=40)
    found = steenrod.verify(store, full=True)
    assert (found.is_proved, found.degrees, found.unproved) == (True, range(41), [])
    assert 0 < found.lifted == found.classes <= classes
    assert str(found) == run("verify s.db --full")
    part = steenrod.verify(store, min_t=30, max_t=35, sample=2, seed=3, threads=1)
    assert (part.degrees, part.lifted) == (range(30, 36), 2)
    with pytest.raises(steenrod.InputError, match="nothing in degree 41"):
        steenrod.verify(store, max_t=41)
    with pytest.raises(steenrod.InputError, match="effort"):
        steenrod.verify(store, effort=0)
    with pytest.raises(steenrod.StoreError, match="missing.db"):
        steenrod.verify(tmp_path / "missing.db")


def test_a_chart_is_not_saved_over_its_module_or_its_store(tmp_path):
    module, store = tmp_path / "c2.json", tmp_path / "store.svg"
    module.write_text(Module("C2").write("sseq"))
    chart = Ext(Module(module).shift(1), store=store).chart(max_t=8)
    before = module.read_bytes(), store.read_bytes()
    for path in (module, store):
        with pytest.raises(steenrod.StoreError, match="an input or a store"):
            chart.save(path)
    assert (module.read_bytes(), store.read_bytes()) == before


def test_modules_over_a_subalgebra_combine_as_in_an_expression():
    moore = Module.parse("prime 3\nover (inf) without Q0\ncells x0")
    expected = {(0, 0): 1, (1, 0): 1, (3, 1): 1, (4, 1): 2}
    assert dict(Ext(moore * moore).dimensions(max_t=5)) == expected
    diagram = Module.parse("over A(1)\nSq1 x0 = x1")
    with pytest.raises(steenrod.InputError, match="induce"):
        Module("ko") * diagram
    assert Ext(Module("ko") * diagram.induce()).dimension(4, 0) == 1
    with pytest.warns(steenrod.SteenrodWarning, match="dual is taken over A"):
        diagram.dual()


def test_doubtful_spellings_warn():
    for work, cause in [
        (lambda: steenrod.Algebra()("P1 P1"), "assumed"),
        (lambda: steenrod.Algebra(3)("Sq2"), "read as P"),
        (lambda: Ext(over="1"), r"A\(1\)"),
        (lambda: Ext().restriction("1", max_t=3), r"A\(1\)"),
    ]:
        with pytest.warns(steenrod.SteenrodWarning, match=cause):
            work()


def test_a_restriction_keeps_the_limit_on_memory():
    target = Ext(memory="100M").restriction("A", max_t=5).target
    with pytest.raises(steenrod.ResourceError, match="the limit is 100 MB"):
        target.dimensions(max_t=170)


def test_the_estimate_can_cover_the_products():
    plain, full = (Ext("ku").estimate(max_t=1500, products=flag) for flag in (False, True))
    assert full.memory_bytes > plain.memory_bytes


def test_bad_input_raises():
    for wrong in (lambda: Module("nothing"), lambda: Module.parse("Sq1 x0 = x1\nSq1 x1 = x2")):
        with pytest.raises(steenrod.InputError):
            wrong()
    for bounds in ({}, {"max_t": 10**30}, {"max_t": 600}):
        with pytest.raises(steenrod.RangeError):
            Ext().dimensions(**bounds)
    with pytest.raises(steenrod.ResourceError):
        Ext(memory="100M").dimensions(max_t=261)


def test_a_chart_shows_in_jupyter(tmp_path):
    ext = Ext()
    chart = ext.chart(max_t=20, labels={ext["h1"]: "η"})
    assert chart._repr_svg_().startswith("<svg") and ">η<" in chart.svg()
    assert "<script" not in chart.explore()._repr_html_()
    chart.save(tmp_path / "a.tex")
    assert (tmp_path / "a.tex").read_text() == chart.tex()


def test_ctrl_c_stops_a_computation_that_leaves_other_threads_running():
    # Python code sends the signal, so it comes only if the GIL is free.
    ext, previous = Ext(threads=1), signal.signal(signal.SIGINT, signal.default_int_handler)
    endless = Submodule("steenrod 2\nideal Sq1, Sq2, Sq4, Sq8, Sq16, Sq32, Sq64\nbound 120")
    for work in (lambda: ext.dimensions(max_t=190), lambda: endless.betti_numbers()):
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            work()
    signal.signal(signal.SIGINT, previous)
    assert ext.dimension(14, 4) == 1
    for _ in range(60):
        before = time.process_time()
        time.sleep(0.5)
        if time.process_time() - before < 0.05:
            return
    pytest.fail("the work goes on")
