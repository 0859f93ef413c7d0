<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
  <model id="kinds">
    <listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="c" initialAmount="1"/>
      <species id="B" compartment="c" initialAmount="0"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" value="1"/>
      <parameter id="u" value="0" constant="false"/>
      <parameter id="w" value="1" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <algebraicRule><math xmlns="http://www.w3.org/1998/Math/MathML">
        <apply><minus/><ci>u</ci><ci>B</ci></apply>
      </math></algebraicRule>
      <rateRule variable="w"><math xmlns="http://www.w3.org/1998/Math/MathML">
        <apply><minus/><ci>u</ci>
          <apply><csymbol definitionURL="http://www.sbml.org/sbml/symbols/delay">delay</csymbol>
            <ci>w</ci><ci>k</ci></apply>
        </apply>
      </math></rateRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="r" fast="true">
        <listOfReactants><speciesReference species="A"/></listOfReactants>
        <listOfProducts><speciesReference species="B"/></listOfProducts>
        <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><minus/><ci>A</ci><ci>B</ci></apply>
        </math></kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
