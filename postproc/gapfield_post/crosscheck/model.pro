// The two-dimensional field in its vector potential. machine.pro gives the groups, the materials and sources of
// each region, and Length, Centre[], StressScale, PhaseCount, BarCount, Hertz (0 for a static field)
// and Conducts (whether the bars carry currents).
Include "machine.pro";

Function {
  DefineFunction[remanence, sigma, density, turns];
  Outward[] = Unit[XYZ[] - Centre[]];
  Onward[] = Vector[0, 0, 1] /\ Outward[];
}

// Bars that conduct leave the potential no freedom: their currents must add up to nothing.
Constraint { { Name Gauge; Case { If (!Conducts) { Region GaugePoint; Value 0; } EndIf } } }
Jacobian { { Name J; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name I; Case { { Type Gauss; Case { { GeoElement Triangle2; NumberOfPoints 6; } } } } } }

FunctionSpace { { Name Potential; Type Form1P;
  BasisFunction { { Name s; NameOfCoef node; Function BF_PerpendicularEdge; Support Domain; Entity NodesOf[All]; } }
  Constraint { { NameOfCoef node; EntityType NodesOf; NameOfConstraint Gauge; } }
} }

Formulation { { Name Field; Type FemEquation;
  Quantity { { Name a; Type Local; NameOfSpace Potential; } }
  Equation {
    Galerkin { [ nu[] * Dof{d a}, {d a} ]; In Linear; Jacobian J; Integration I; }
    Galerkin { [ -nu[] * remanence[], {d a} ]; In Magnets; Jacobian J; Integration I; }
    Galerkin { [ -density[] * Vector[0, 0, 1], {a} ]; In Coils; Jacobian J; Integration I; }
    If (Hertz)
      Galerkin { DtDof[ sigma[] * Dof{a}, {a} ]; In Bars; Jacobian J; Integration I; }
    EndIf
    If (NbrRegions[Steel])
      Galerkin { [ SteelNu[{d a}] * Dof{d a}, {d a} ]; In Steel; Jacobian J; Integration I; }
      Galerkin { JacNL[ SteelTangent[{d a}] * Dof{d a}, {d a} ]; In Steel; Jacobian J; Integration I; }
    EndIf
  }
} }

Resolution { { Name Solve;
  System { { Name S; NameOfFormulation Field; If (Hertz) Type Complex; Frequency Hertz; EndIf } }
  Operation {
    If (NbrRegions[Steel])
      InitSolution[S];
      IterativeLoop[MostSteps, 1e-7, 1] {
        GenerateJac[S]; SolveJac_AdaptRelax[S, List[Relaxations], 0];
        Evaluate[$steps = $Iteration];
      }
      Print[{$steps}, Format "%g", File "steps.txt"];
    Else
      Generate[S]; Solve[S];
    EndIf
    PostOperation[Tables];
  }
} }

// Maxwell's stress, averaged across a band of the gap. With phasors, StressScale holds the 1/2 of a mean in time.
Function {
  Stress[] = StressScale * Re[$1 * Conj[$2]];
}
PostProcessing { { Name Quantities; NameOfFormulation Field; Quantity {
  { Name torque; Value { Integral { [ Norm[XYZ[] - Centre[]] * Stress[{d a} * Outward[], {d a} * Onward[]] ];
    In Band; Jacobian J; Integration I; } } }
  { Name force; Value { Integral { [ Stress[{d a} * Outward[], {d a} * Onward[]] * Onward[]
    + (Stress[{d a} * Outward[], {d a} * Outward[]] - Stress[{d a} * Onward[], {d a} * Onward[]]) / 2 * Outward[] ];
    In Band; Jacobian J; Integration I; } } }
  { Name linkage; Value { Integral { [ Length * turns[] * CompZ[{a}] ]; In Coils; Jacobian J; Integration I; } } }
  { Name current; Value { Integral { [ 2 * Pi * Hertz * sigma[] * CompZ[{a}] ];
    In Bars; Jacobian J; Integration I; } } }
} } }

PostOperation { { Name Tables; NameOfPostProcessing Quantities; Operation {
  Print[ torque[Band], OnGlobal, Format Table, File "torque.txt" ];
  Print[ force[Band], OnGlobal, Format Table, File "force.txt" ];
  For k In {1:PhaseCount}
    Print[ linkage[Phase~{k}], OnGlobal, Format Table, File > "linkage.txt" ];
  EndFor
  For k In {1:BarCount}
    Print[ current[Bar~{k}], OnGlobal, Format Table, File > "bars.txt" ];
  EndFor
} } }
