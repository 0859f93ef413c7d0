<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="refill">
<listOfParameters>
<parameter id="x" value="1" constant="false"/>
<parameter id="k" value="2" constant="false"/>
</listOfParameters>
<listOfRules>
<rateRule variable="x"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><minus/><ci>k</ci></apply></math></rateRule>
</listOfRules>
<listOfEvents>
<event id="empty" useValuesFromTriggerTime="true">
<trigger initialValue="false" persistent="true"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><lt/><ci>x</ci><cn>0</cn></apply></math></trigger>
<priority><math xmlns="http://www.w3.org/1998/Math/MathML"><cn>1</cn></math></priority>
<listOfEventAssignments>
<eventAssignment variable="x"><math xmlns="http://www.w3.org/1998/Math/MathML"><ci>k</ci></math></eventAssignment>
</listOfEventAssignments>
</event>
</listOfEvents>
</model>
</sbml>
