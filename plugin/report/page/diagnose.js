// A diagnosis: the candidates, what to measure next, blocks and estimates.

const DIAGNOSES = {
  good: "Tolerances and the tester's error explain the data. A fault that they hide is not seen.",
  faulty: "Each candidate explains the data, and nothing with fewer faults does.",
  unexplained: "No fault that was tried explains the data.",
};

const withError = (value, error) => spice(value, 4) + (error ? ` ± ${spice(error, 2)}` : "");

function candidateText({ faults, parts, uncertainty }) {
  return faults.map(({ name, kind, resistance, resistance_uncertainty }) => {
    if (kind === "value") return `${name} is ${withError(parts[name], uncertainty[name])}`;
    if (resistance === null) return kind === "block" ? `block ${name}` : name;
    return `${name} of ${withError(resistance, resistance_uncertainty)} ohm`;
  }).join(" and ") || "no fault";
}

const measurementName = (reading) =>
  testName(reading) + (reading.source ? `, driven by ${reading.source}` : "");

function candidateColumns() {
  const misfit = (value) => plain(value, 3);
  return [
    column("Fault", candidateText),
    numberColumn("Misfit", (fit) => fit.misfit, misfit),
    numberColumn("Worst misfit", (fit) => fit.worst_misfit, misfit),
    column("Worst reading", ({ worst_measurement: worst }) =>
      worst && `${measurementName(worst)}, line ${worst.line}`),
    column("Also fits", (fit) => list(fit.alternatives)),
  ];
}

function nextMeasurement({ next_measurement: next, candidates }) {
  return next && section("next", "Measure next",
    paragraph(`${measurementName(next)}. Pairs of candidates that it separates: ` +
              `${next.separated_pairs}.`),
    table([column("If", (row) => candidateText(row.candidate)),
           numberColumn("Expect", (row) => row.magnitude, plain),
           numberColumn("Phase, degrees", (row) => row.phase, plain)],
          next.expected.map((reading, at) => ({ ...reading, candidate: candidates[at] }))));
}

function diagnoseView(result) {
  const { blocks, estimates } = result;
  return [
    facts([["Verdict", [element("b", {}, result.verdict), `. ${DIAGNOSES[result.verdict]}`]]]),
    note("A diagnosis is a fit, not a proof. ± is two standard deviations, and a misfit is in " +
         "units of the tester's error."),
    tableSection("candidates", "Candidates, best first", candidateColumns(), result.candidates),
    tableSection("nearest", "Nearest fit", candidateColumns(), result.nearest && [result.nearest]),
    nextMeasurement(result),
    blocks && section("blocks", "Blocks", facts([
      ["Accused", blocks.groups.map((group) => group.join(" or ")).join("; ")],
      ["Cleared", list(blocks.cleared)],
      ["Unchecked", list(blocks.unchecked)],
      ["Faulty nodes", list(blocks.faulty_nodes)],
      ["Sound nodes", list(blocks.sound_nodes)]])),
    estimates && section("estimates", "Estimates of all parts",
      table([
        column("Part", ([name]) => name),
        numberColumn("Nominal", ([, part]) => part.nominal),
        column("Estimate", ([, part]) => part.value,
               (value, [, part]) => withError(value, part.uncertainty)),
        column("Assumed nominal", ([, part]) => yesNo(part.assumed)),
        column("Ambiguous", ([, part]) => yesNo(part.ambiguous)),
      ], Object.entries(estimates.parts)),
      facts([["Ambiguity groups", estimates.ambiguity_groups.map(list).join("; ")],
             ["Misfit", plain(estimates.misfit, 3)]])),
  ];
}
