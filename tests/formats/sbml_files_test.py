"""SBML files as people have them, and those that furca must refuse."""

import gzip

from sbml_case import (COMP, SWITCH, SbmlCase, compartment, document, mathml, model, parameters,
                       rule, source, species)


class FilesTest(SbmlCase):
    def test_untidy_files_read_like_the_clean_one(self) -> None:
        clean = self.furca("convert", self.write("m.xml", SWITCH)).stdout
        body = SWITCH.split("\n", 1)[1]
        units = ('<listOfUnitDefinitions><unitDefinition id="u"><listOfUnits><unit kind="furlong" '
                 'exponent="x"/></listOfUnits></unitDefinition></listOfUnitDefinitions>')
        contents: list[str | bytes] = [
            SWITCH.encode("utf-8-sig"), SWITCH.encode("utf-16"), SWITCH.encode("utf-16-be"),
            SWITCH.replace("UTF-8", "ISO-8859-1").encode("latin-1"), SWITCH.encode("latin-1"),
            SWITCH.replace("\n", "\r\n"), "\n  " + SWITCH, body,
            '<!DOCTYPE sbml SYSTEM "absent.dtd">' + body,
            SWITCH.replace("</p>", "&nbsp;<br> a < b <!-- </notes> -->"),
            SWITCH.replace("</notes>", f"</notes><annotation>{'<a>' * 3_000_000}</annotation>"),
            SWITCH.replace("<listOfCompartments>", units + "<listOfCompartments>"),
            SWITCH.replace('size="2"', 'size="2" units="no such unit" sboTerm="7" metaid="1"'),
        ]
        for number, content in enumerate(contents):
            with self.subTest(number):
                done = self.furca("convert", self.write("M.XML", content))
                self.assertEqual((done.stdout, done.stderr), (clean, ""))

    def test_what_cannot_be_honoured_is_refused_by_name(self) -> None:
        def having(version: int = 2, **lists: str) -> str:
            return document(model(Compartments=compartment(1), Parameters=parameters(x=0),
                                  Species=species("A", 'initialAmount="1"'), **lists),
                            version=version)

        self.refuse(having(Rules=f'<algebraicRule id="tie">{mathml("1")}</algebraicRule>'),
                    5, "'tie'", "algebraic")
        self.refuse(having(1, Reactions=source("A", "1", 'id="n"', 'fast="true"')),
                    5, "'n'", "fast")
        self.refuse(having(Reactions=source("A", "")), 5, "'to_A'", "no kinetic law")
        self.refuse(having(Reactions=source("A", "t")), 5, "'to_A'", "unknown id 't'")
        self.refuse(having(Reactions=source("B", "1")), 5, "unknown id 'B'")
        self.refuse(having(Rules=rule("rateRule", "A", "1"), Reactions=source("A", "1")), 5, "'A'")
        self.refuse(having(Rules=rule("assignmentRule", "x", "(plus x 1)")), 5, "circular")
        self.refuse(having(Rules=rule("rateRule", "x", "($rateOf x)")), 5, "circular")

        def package(name: str, version: int, required: str) -> str:
            return (f'xmlns:{name}="http://www.sbml.org/sbml/level3/version1/{name}/version'
                    f'{version}" {name}:required="{required}"')

        for name in ("qual", "spatial"):
            self.refuse(document(model(), package(name, 1, "true"), 1), 1, f"'{name}'")
        objective = ('<fbc:listOfObjectives fbc:activeObjective="growth"><fbc:objective '
                     'fbc:id="growth" fbc:type="maximize"/></fbc:listOfObjectives>')
        self.refuse(document(model(attributes='fbc:strict="false"', extra=objective),
                             package("fbc", 2, "false"), 1), 2, "'growth'", "flux balance")

    def test_slips_that_may_change_the_equations_are_never_silent(self) -> None:
        self.refuse(SWITCH.replace('value="3"', 'value="3,5"'), 27, "value")
        self.refuse(SWITCH.replace("<divide/>", "<divided/>"), 11, "divided")
        self.refuse(SWITCH.replace("listOfProducts", "listOfProduct"), 30, "listOfProduct")
        for old, new, words in (('species="P"', 'species="P" stoichometry="2"', "stoichometry"),
                                (' size="2"', "", "'cell' has no value"),
                                (' initialAmount="6"', "", "'P' has no value")):
            done = self.furca("check", self.write("m.xml", SWITCH.replace(old, new)))
            self.assertIn(words, done.stderr)
        self.write("m.xml", SWITCH.replace(' value="3"', ""))
        self.assertIn("--set v=VALUE", self.furca("simulate", "m.xml", "--time=1", status=2).stderr)
        self.furca("simulate", "m.xml", "--time=1", "--set=v=1")
        limited = model(Parameters=parameters(x=0), Rules=rule("rateRule", "x", "1"),
                        Constraints=f"<constraint>{mathml('(lt x 1)')}</constraint>")
        self.assertIn("m.xml:4:1: the constraint is not checked",
                      self.furca("check", self.write("m.xml", document(limited))).stderr)

    def test_what_is_not_sbml_is_refused(self) -> None:
        self.refuse("", 1, "not SBML")
        self.refuse("equations: {x: 1}", 1, "not SBML")
        self.refuse("\n<html></html>", 2, "not SBML", "'html'")
        self.refuse(gzip.compress(SWITCH.encode()), 1, "unpack")
        self.refuse(document(""), 1, "<model>")
        self.refuse(SWITCH + SWITCH, 52, "second document")
        for end in range(60, len(SWITCH) - 2, 97):
            self.assertIn("cut short",
                          self.furca("check", self.write("m.xml", SWITCH[:end]), status=2).stderr)
        self.assertIn("cannot read", self.furca("check", "absent.xml", status=2).stderr)

    def test_entities_are_refused(self) -> None:
        self.write("value.txt", "3")
        start = '<!DOCTYPE sbml [<!ENTITY e SYSTEM "value.txt">]><sbml '
        self.refuse(SWITCH.replace("<sbml ", start).replace("<cn>1<", "<cn>&e;<"), 2, "entities")

    def test_the_limits(self) -> None:
        def with_rate(prefix: str) -> str:
            return document(model(Parameters=parameters(x=0), Rules=rule("rateRule", "x", prefix)))

        self.expect(with_rate("(plus " * 240 + "1" + " 1)" * 240), {"x": 2 * 241})
        self.expect(with_rate("(plus" + " 1" * 5000 + ")"), {"x": 10_000})
        self.refuse(with_rate("(minus " * 300 + "1" + ")" * 300), 3, "250 deep")
        self.refuse(with_rate("(plus" + " 1" * 5001 + ")"), 3, "5000 operands")
        self.refuse(document("<a/>" * 1_000_000), 1, "1000000 elements")
        self.refuse(SWITCH + " " * (64 << 20), 1, "64 MiB")

        def doubling(tag: str, level: int) -> str:
            parts = "".join(f'<comp:submodel comp:id="{name}" comp:modelRef="m{level + 1}"/>'
                            for name in "ab")
            inside = f"<comp:listOfSubmodels>{parts}</comp:listOfSubmodels>" if level < 40 else ""
            return f'<{tag} id="m{level}">{inside}</{tag}>'

        levels = "".join(doubling("comp:modelDefinition", level) for level in range(1, 41))
        self.refuse(document(f"{doubling('model', 0)}<comp:listOfModelDefinitions>{levels}"
                             "</comp:listOfModelDefinitions>", COMP), 1, "2000 submodels")

    def test_a_missing_companion_is_explained(self) -> None:
        self.write("m.xml", SWITCH)
        self.assertIn("libsbml5-dev",
                      self.furca("check", "m.xml", status=1, companion="./absent").stderr)
        for script, status, words in (("exit 127", 1, "apt-get install libsbml5"),
                                      ("kill -SEGV $$", 2, "crashed"), ("echo", 1, "no answer")):
            self.write("mock", f"#!/bin/sh\n{script}\n")
            (self.folder / "mock").chmod(0o755)
            done = self.furca("check", "m.xml", status=status, companion="./mock")
            self.assertIn(words, done.stderr)
        self.furca("check", self.write("m.yaml", "equations: {x: 1}"), companion="./absent")

    def test_mathml_is_read_whole_or_not_at_all(self) -> None:
        def with_rate(content: str) -> str:
            law = mathml("<here/>").replace("<here/>", content)
            return document(model(Parameters=parameters(x=0),
                                  Rules=f'<rateRule variable="x">{law}</rateRule>'))

        one, true = "<cn>1</cn>", "<true/>"
        for content in (
                "<cn>1,5</cn>", "<cn>1 000</cn>", "<cn>1.5.2</cn>", "<cn>2x</cn>", "<cn>1/2</cn>",
                "<cn>0x10</cn>", "<cn>1&#44;5</cn>", "<cn>1d3</cn>", "<cn>1<sep/>3</cn>",
                '<cn type="integer">2.5</cn>', '<cn type="integer">1e3</cn>',
                '<cn type="integer" base="2">10</cn>', '<cn type="rational">1.5<sep/>2</cn>',
                '<cn type="rational">1/2</cn>', '<cn type="e-notation">1<sep/>2.5</cn>',
                '<cn type="e-notation">1,5<sep/>2</cn>', f"<apply><plus/>2{one}</apply>", one + one,
                f"<apply><root/>{one}<degree><cn>3</cn></degree></apply>",
                f"<piecewise><otherwise>{one}</otherwise><piece>{one}{true}</piece></piecewise>",
                f"<piecewise><piece>{one}</piece></piecewise>"):
            with self.subTest(content):
                self.refuse(with_rate(content), 3, "not valid SBML")
        for content, value in (("<cn>\n +1.5E+1\t</cn>", 15), ("<cn>.5</cn>", 0.5),
                               ('<cn type="integer"> -2 </cn>', -2), ("<cn>&#49;5</cn>", 15),
                               ('<cn type="rational"> 1 <sep/> 4 </cn>', 0.25),
                               ('<cn type="e-notation"> 2.5 <sep/> -01 </cn>', 0.25)):
            self.expect(with_rate(content), {"x": 2 * value})

    def test_faults_in_what_is_left_out_do_not_matter(self) -> None:
        def space(package: str, prefix: str = "") -> str:
            return (f'xmlns:{prefix or package}='
                    f'"http://www.sbml.org/sbml/level3/version1/{package}/version1"')

        def of_level(level: int, packages: str, extra: str, number: str = "<cn>") -> str:
            text = document(model(extra=extra, Parameters=parameters(x=0),
                                  Rules=rule("rateRule", "x", "3")), packages, 1)
            text = text.replace("<cn>", number)
            return text if level == 3 else text.replace(
                'level3/version1/core" level="3" version="1"',
                'level2/version4" level="2" version="4"')

        for level in (2, 3):
            for packages, extra in (
                    (space("layout"), ""), (space("fbc") if level == 2 else "", ""),
                    (f'{space("layout")} {space("render")} layout:required="true"', ""),
                    ('layout:required="false"', "<layout:listOfLayouts><a></layout:listOfLayouts>"),
                    (f'{space("groups", "g")} g:required="no"',
                     '<g:listOfGroups><g:group g:kind="?"/></g:listOfGroups>')):
                with self.subTest(level=level, packages=packages):
                    self.expect(of_level(level, packages, extra), {"x": 6})
            self.expect(of_level(level, "", "", '<cn sbml:units="second">'), {"x": 6})
        limit = f"<constraint>{mathml('(below x 1,5)')}</constraint>"
        self.write("m.xml", of_level(3, "", f"<listOfConstraints>{limit}</listOfConstraints>"))
        self.assertIn("is not checked", self.furca("check", "m.xml").stderr)
        self.refuse(of_level(2, COMP, '<comp:listOfSubmodels><comp:submodel comp:id="a" '
                             'comp:modelRef="b"/></comp:listOfSubmodels>'), 4, "listOfSubmodels")

    def test_a_formula_that_is_lacking_or_overruled_is_named(self) -> None:
        for lists, words in (
                ({"Rules": '<rateRule variable="x"/>'}, "has no math"),
                ({"InitialAssignments": rule("initialAssignment", "x", "1"),
                  "Rules": rule("assignmentRule", "x", "2")}, "wins over this assignment")):
            text = document(model("model", "", "", Parameters=parameters(x=0), **lists), version=1)
            self.assertIn(words, self.furca("check", self.write("m.xml", text)).stderr)
        self.refuse('<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"><model>'
                    '<listOfCompartments><compartment name="V"/></listOfCompartments>'
                    '<listOfParameters><parameter name="x" value="1"/></listOfParameters>'
                    '<listOfRules><parameterRule name="x" formula="1,5*V"/></listOfRules>'
                    '</model></sbml>', 1, "cannot be read")
