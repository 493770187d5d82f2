// Reads the result, and shows what all analyses share above the view of its own.

const BAND_GUARANTEES = {
  proved: "The circuit is linear. No unit within tolerance leaves its band at the listed " +
          "frequencies, rounding included.",
  linearized: "Proved for the small-signal model at the nominal operating point only.",
  estimated: "Checked against units that ngspice solved again; not a proof.",
};
const DERIVATIVE_GUARANTEES = {
  proved: "The circuit is linear, and the method exact.",
  linearized: "Exact for the small-signal model at the nominal operating point only.",
  estimated: "Found numerically; not a proof.",
};

const ANALYSES = {
  worstcase: ["Worst case", worstcaseView, BAND_GUARANTEES],
  faultsim: ["Fault simulation", faultsimView, BAND_GUARANTEES],
  testpoints: ["Test points", testpointsView, BAND_GUARANTEES],
  sensitivity: ["Sensitivity", sensitivityView, DERIVATIVE_GUARANTEES],
  testability: ["Testability", testabilityView, DERIVATIVE_GUARANTEES],
  diagnose: ["Diagnosis", diagnoseView],
  symbolic: ["Symbolic analysis", symbolicView],
  design: ["Design", designView],
};

function showResult(result) {
  const [name, view, meanings] = ANALYSES[result.analysis];
  const { guarantee, warnings = [] } = result.good ?? result;
  document.title = `${name}: ${result.title}`;
  const content = view(result);
  const links = content.flat().filter((part) => part?.tagName === "SECTION").map((part) =>
    element("a", { href: `#${part.id}` }, part.firstChild.textContent));
  document.querySelector("main").replaceWith(element("main", {},
    note(`ngfault · ${name}`),
    element("h1", {}, result.title),
    links.length > 2 && controls(links),
    guarantee && meanings && element("p", { id: "guarantee" },
      "Guarantee: ", element("b", {}, guarantee), `. ${meanings[guarantee]}`),
    warnings.map((text) => element("p", { className: "warning" }, text)),
    content));
}

showResult(JSON.parse(document.getElementById("result").textContent));
