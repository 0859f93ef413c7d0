"""SBML means what its specification says. The expected values are closed forms."""

import json
import math
import random

from sbml_case import (COMP, SWITCH, SbmlCase, compartment, document, event, mathml, model,
                       parameters, rule, source, species)


def function(name: str, argument: str, body: str) -> str:
    content = mathml(f"<lambda><bvar>{argument}</bvar>{body}</lambda>")
    return f'<functionDefinition id="{name}">{content}</functionDefinition>'


class MeaningTest(SbmlCase):
    def test_a_diagram_needs_only_the_parameter(self) -> None:
        self.write("switch.SBML", SWITCH)
        self.write("switch.yaml", self.furca("convert", "switch.SBML").stdout)
        for name in ("switch.SBML", "switch.yaml"):
            for parameter, fold in (("v", 1), ("decay_k", 1.5), ("gene", 1 / 3)):
                done = self.furca("run", name, "--parameter", parameter, "--json")
                self.assertIn("--range", done.stderr)
                (point,) = json.loads(done.stdout)["points"]
                self.assertAlmostEqual(point["parameters"][parameter], fold, 8)
        self.furca("plot", "switch.out")
        for picture in ("switch.out/diagram.svg", "plot.svg"):
            self.assertIn("Protéine", (self.folder / picture).read_text(encoding="utf-8"))
        self.assertIn("v = 3  (top speed)", self.furca("check", "switch.SBML").stdout)
        self.assertIn("one of cell, gene, v, decay_k",
                      self.furca("run", "switch.SBML", status=2).stderr)

    def test_convert_writes_rates_as_functions(self) -> None:
        text = self.furca("convert", self.write("m.xml", SWITCH)).stdout
        for line in ("  decay: cell*decay_k*P\n", "  P: (synthesis - decay)/cell\n",
                     "  hill(s): s^2/(1 + s*s)\n", "  P: 6/cell\n", "domain: nonnegative\n"):
            self.assertIn(line, text)

    def test_amounts_concentrations_and_factors(self) -> None:
        text = document(model(
            attributes='conversionFactor="f"', Compartments=compartment(4),
            Species=species("A", 'initialAmount="8"')
            + species("B", 'initialConcentration="3" conversionFactor="g"', is_amount=True)
            + species("C", 'initialAmount="2"', is_boundary=True),
            Parameters=parameters(f=3, g=5), Rules=rule("assignmentRule", "n", "$time"),
            Reactions=source("A", "C", 'stoichiometry="2"') + source("B", "1", 'id="n"')
            + source("C", "7")))
        self.expect(text, {"A": 2 + 2 * 3 * 2 * 0.5 / 4, "B": 12 + 5 * 2, "C": 0.5, "to_C": 7})
        self.expect(text, {"B": 6 + 5 * 2, "C": 1}, "--set", "V=2")

    def test_algebraic_rules_find_their_quantities(self) -> None:
        rules = "".join(f"<algebraicRule>{mathml(zero)}</algebraicRule>"
                        for zero in ("(minus (plus x y) $time)", "(minus (times x x x) 27)"))
        self.expect(document(model(Parameters=parameters(x=1, y=0), Rules=rules)),
                    {"x": 3, "y": -1})

    def test_a_fast_reaction_is_balanced(self) -> None:
        def part(name: str) -> str:
            return f'<speciesReference species="{name}" stoichiometry="1" constant="true"/>'

        turn = ('<reaction id="turn" reversible="true" fast="true">'
                f'<listOfReactants>{part("A")}</listOfReactants>'
                f'<listOfProducts>{part("B")}</listOfProducts>'
                f'<kineticLaw>{mathml("(minus (times 3 A) B)")}</kineticLaw></reaction>')
        text = document(model(
            Compartments=compartment(2), Reactions=turn + source("A", "4", more='fast="false"'),
            Species=species("A", 'initialAmount="8"') + species("B", 'initialAmount="0"')),
            version=1)
        self.expect(text, {"A": 2, "B": 6})

    def test_a_compartment_without_dimensions_has_a_size_in_level_3(self) -> None:
        point = compartment(4).replace('"3"', '"0"')
        self.expect(document(model(
            Compartments=point, Reactions=source("A", "2") + source("B", "2"),
            Species=species("A", 'initialAmount="8"')
            + species("B", 'initialConcentration="3"', is_amount=True))), {"A": 3, "B": 16})
        self.expect(
            '<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">' + model(
                Compartments='<compartment id="V" spatialDimensions="0"/>',
                Species=species("A", 'initialAmount="8"'), Rules=rule("rateRule", "A", "2"))
            + "</sbml>", {"A": 12})

    def test_only_species_are_bounded(self) -> None:
        # v = 0 and v = +-sqrt(a) are equilibria, and the flow keeps the sign of v.
        self.write("m.xml", document(model(
            Compartments=compartment(1), Species=species("A", 'initialAmount="1"'),
            Parameters=parameters(a=1, v=0.5),
            Rules=rule("rateRule", "A", "(minus 1 A)")
            + rule("rateRule", "v", "(times v (minus a (times v v)))"))))
        text = self.furca("convert", "m.xml").stdout
        self.assertIn("domain:\n  A: nonnegative\n", text)
        self.assertNotIn("v: nonnegative", text)
        for name in ("m.xml", self.write("m.yaml", text)):
            done = self.furca("run", name, "--parameter=a", "--range=-1:5", "--report=a=4",
                              "--json")
            found = sorted(point["state"]["v"] for point in json.loads(done.stdout)["points"]
                           if point["parameters"]["a"] == 4)
            self.assertEqual([round(value, 8) for value in found], [-2, 0, 2])
        self.assertIn("A: [-1, 9]", self.furca("convert", "m.yaml", "--domain=A=-1:9").stdout)

    def test_a_growing_compartment_dilutes(self) -> None:
        for growth in (rule("rateRule", "V", "1"), rule("assignmentRule", "V", "(plus 2 $time)")):
            self.expect(document(model(
                Compartments=compartment(2),
                Species=species("A", 'initialConcentration="3"')
                + species("B", 'initialConcentration="3"', is_boundary=True)
                + species("C", 'initialConcentration="3"'), Parameters=parameters(slope=0),
                Rules=growth + rule("rateRule", "C", "1")
                + rule("assignmentRule", "slope", "($rateOf A)"), Reactions=source("A", "5"))),
                {"A": 16 / 4, "B": 6 / 4, "C": 5, "slope": 5 / 4 - 16 / 16})

    def test_an_event_that_resizes_a_compartment_keeps_amounts(self) -> None:
        self.expect(document(model(
            Compartments=compartment(2),
            Species="".join(species(name, 'initialConcentration="3"') for name in "ABC"),
            Rules=rule("rateRule", "C", "1"), Events=event("(geq $time 1)", V="8", B="V"))),
            {"A": 3 / 4, "B": 2 / 4, "C": 4 / 4 + 1})

    def test_an_event_may_fire_at_the_start(self) -> None:
        text = document(model(Parameters=parameters(x=0, k=1), Rules=rule("rateRule", "x", "k"),
                              Events=event("(geq $time 0)", k="5")))
        self.expect(text, {"x": 10})
        self.expect(text, {"x": 2}, "--ignore-events")
        self.assertIn("stimulus", self.furca("run", "m.xml", "--parameter", "k", status=2).stderr)

    def test_initial_assignments_are_made_once(self) -> None:
        text = document(model(
            Parameters=parameters(a=1, b=0, c=0, x=0, y=0),
            InitialAssignments=rule("initialAssignment", "c", "(plus y $time)")
            + rule("initialAssignment", "x", "b") + rule("initialAssignment", "b", "(times 2 a)"),
            Rules=rule("rateRule", "x", "c") + rule("assignmentRule", "y", "(plus x 1)")))
        self.expect(text, {"c": 3, "x": 2 + 6})
        self.expect(text, {"c": 9, "x": 8 + 18}, "--set", "a=4")
        self.expect(text, {"c": 1, "x": 2}, "--set", "x=0")

    def test_ids_may_be_furcas_own_words(self) -> None:
        self.expect(document(model(
            FunctionDefinitions=function("exp", "t_", "(times 10 t_)"),
            Parameters=parameters(t=7, pi=1, x=0, y=0),
            Rules=rule("rateRule", "x", "(plus t $time)")
            + rule("assignmentRule", "y", "(plus (@exp pi) (exp 1) <pi/>)"))),
            {"x": 14 + 2, "y": 10 + math.e + math.pi})

    def test_mathml(self) -> None:
        cases = {
            "(plus)": 0, "(times)": 1, "(minus (minus x))": 7, "(minus 1 (minus 2 x))": 6,
            "(power -2 2)": 4, "(power (power 2 3) 2)": 64, "(divide 1 (times 2 x))": 1 / 14,
            "(root <degree>3</degree> 8)": 2, "(root x)": 7**0.5, "(log 100)": 2,
            "(log <logbase>2</logbase> 8)": 3, "(factorial x)": 5040, "(ceiling -1.5)": -1,
            "(rem (minus x) 2)": -1, "(quotient (minus x) 2)": -3, "(max 1 x 3)": 7, "(min x)": 7,
            "(lt 1 x 5)": 0, "(eq x 7 7)": 1, "(neq x 7)": 0, "(xor x 1 <true/>)": 1, "(and)": 1,
            "(or 0 x)": 1, "(not (gt x 1))": 0, "(implies <false/> 0)": 1, "(lt x big)": 1,
            "(arccot x)": math.atan(1 / 7), "(sech 1)": 1 / math.cosh(1),
            "(divide $avogadro 1e23)": 6.02214179,
            "<piecewise><piece>1 (lt x 0)</piece><piece>2 (gt x 0)</piece></piecewise>": 2,
        }
        names = {f"y{k}": 0 for k in range(len(cases))}
        rules = "".join(rule("assignmentRule", *entry) for entry in zip(names, cases))
        self.expect(document(model(Parameters=parameters(x=7, big="INF", **names), Rules=rules)),
                    dict(zip(names, cases.values())))

    def test_random_formulas_keep_their_grouping(self) -> None:
        chance = random.Random(1)

        def formula(depth: int) -> tuple[str, float]:
            if depth == 0:
                value = chance.choice([-1.5, -0.75, 0.5, 1.25])
                return str(value), value
            (left, a), (right, b) = formula(depth - 1), formula(chance.randrange(depth))
            choices = [("plus", a + b), ("minus", a - b), ("times", a * b), ("lt", float(a < b))]
            choices += [("divide", a / b)] if abs(b) > 0.1 else []
            choices += [("power", a**b)] if 0.1 < a < 3 and abs(b) < 3 else []
            name, value = chance.choice(choices)
            text = f"({name} {left} {right})"
            return (f"(minus {text})", -value) if chance.random() < 0.3 else (text, value)

        cases = {f"y{k}": formula(4) for k in range(100)}
        rules = "".join(rule("assignmentRule", name, text) for name, (text, _) in cases.items())
        self.expect(document(model(Parameters=parameters(**dict.fromkeys(cases, 0)), Rules=rules)),
                    {name: value for name, (_, value) in cases.items()})

    def test_level_1(self) -> None:
        self.expect("""<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model>
            <listOfCompartments><compartment name="V" volume="2"/></listOfCompartments>
            <listOfSpecies><species name="A" compartment="V" initialAmount="4"/></listOfSpecies>
            <listOfReactions><reaction name="J"><listOfReactants>
            <speciesReference species="A" stoichiometry="3" denominator="2"/></listOfReactants>
            <kineticLaw formula="k*A*log(exp(1))"><listOfParameters><parameter name="k" value="1"/>
            </listOfParameters></kineticLaw></reaction></listOfReactions></model></sbml>""",
                    {"A": 2 * math.exp(-1.5), "J_k": 1})

    def test_submodels_are_written_out(self) -> None:
        def holder(definitions: str) -> str:
            parts = "".join(f'<comp:submodel comp:id="{name}" comp:modelRef="part"/>'
                            for name in "ab")
            return document(model(
                Parameters='<parameter id="k" value="3" constant="false">'
                "<comp:listOfReplacedElements>"
                '<comp:replacedElement comp:submodelRef="a" comp:idRef="k"/>'
                "</comp:listOfReplacedElements></parameter>",
                extra=f"<comp:listOfSubmodels>{parts}</comp:listOfSubmodels>") + definitions, COMP)

        def external(path: str) -> str:
            return ("<comp:listOfExternalModelDefinitions><comp:externalModelDefinition "
                    f'comp:id="part" comp:source="{path}" comp:modelRef="part"/>'
                    "</comp:listOfExternalModelDefinitions>")

        def part(tag: str) -> str:
            return model(tag, 'id="part"', Parameters=parameters(x=0, k=1),
                         Rules=rule("rateRule", "x", "k"))

        self.write("parts/relay.xml", document(model() + external("part.xml"), COMP))
        self.write("parts/part.xml", document(part("model")).encode("utf-16"))
        inside = f"<comp:listOfModelDefinitions>{part('comp:modelDefinition')}"
        for definitions in (inside + "</comp:listOfModelDefinitions>", external("parts/part.xml"),
                            external("file:parts/relay.xml")):
            self.expect(holder(definitions), {"a__x": 6, "b__x": 2})

        self.write("outside.xml", document(part("model")))
        (self.folder / "parts" / "link.xml").symlink_to(self.folder / "outside.xml")
        for path in ("../outside.xml", "link.xml", f"file://{self.folder}/outside.xml",
                     "urn:miriam:part"):
            self.write("parts/m.xml", holder(external(path)))
            self.assertIn("no file in the model's folder",
                          self.furca("check", "parts/m.xml", status=2).stderr)
        self.refuse(holder(external("m.xml")), 3, "contains itself")
