// A test plan: what to measure, the pass windows, and what it leaves open.

function planColumns() {
  const edges = (lo, hi, print) => (lo === null && hi === null ? "any" : range(lo, hi, print));
  return [
    column("Output", (test) => test.output),
    numberColumn("Frequency", (test) => test.frequency, hertz),
    column("Magnitude or DC value", ({ window }) => window.mag_lo,
           (lo, { window }) => edges(lo, window.mag_hi, (x) => spice(x, 9))),
    column("Phase, degrees", ({ window }) => window.phase_lo,
           (lo, { window }) => edges(lo, window.phase_hi, (x) => plain(x, 9))),
    column("Guarded", (test) => yesNo(test.guarded)),
    column("Catches", (test) => list(test.catches), (names, test) =>
      element("details", {}, element("summary", {}, test.catches.length), names)),
  ];
}

function testpointsView(result) {
  const fault = column("Fault", (row) => row.name);
  return [
    facts([
      ["Goal", result.goal],
      ["Coverage", shareBar(result.coverage)],
      ["Probes", list(result.probes)],
      ["Cost", `${plain(result.cost)}; ` + (result.optimal
        ? "proved least" : `no plan costs less than ${plain(result.lower_bound)}`)],
      ["Fault models", modelsText(result.fault_models)],
      ["Tester", testerText(result.tester)],
      ["Rank", result.rank],
      ["Solvable", list(result.solvable)],
      ["More tests would catch", list(result.left_out)],
    ]),
    section("plan", "Test plan", table(planColumns(), result.selected)),
    tableSection("joint", "Caught only by several tests together",
      [fault, column("Tests", (row) => list(row.caught_by.map(testName)))], result.joint),
    tableSection("undetected", "Not shown to be caught by any offered test",
      [fault, column("Verdict", (row) => row.verdict), column("Reason", (row) => row.reason)],
      result.undetected),
    tableSection("unresolved", "Unresolved",
      [column("Size", (group) => group.length), column("Faults", list)], result.unresolved),
    tableSection("uncertainty", "Uncertainty, if no parameter is known", [
      column("Parameter", ([name]) => name),
      numberColumn("Relative error", ([, error]) => error,
                   (error) => (error === null ? "not resolved" : `${plain(100 * error, 3)}%`)),
    ], Object.entries(result.uncertainty ?? {})),
    result.limits.length > 0 && section("cards", "As cards",
      element("pre", {}, [...result.limits, result.faultsim].join("\n"))),
  ];
}
