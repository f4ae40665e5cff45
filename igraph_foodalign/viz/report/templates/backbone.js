// Pick a web, and draw its backbone. Positions were worked out when the report was made.
const INK = "#1a1a1a", GREY = "#666666", STRONG = "#d55e00", FAILING = "#eba875", BLUE = "#0072b2";

function drawAxis(drawing) {
  const heights = drawing.points.map(([, y]) => y);
  const ticks = drawing.levels.map(([, y]) => `M35 ${y}h3`).join("");
  const line = `M38 ${Math.min(...heights)}V${Math.max(...heights)}`;
  const label = { "font-size": 8, fill: INK, "dominant-baseline": "central" };
  const x = drawing.axis ? 33 : 41;
  const levels = drawing.levels.map(([level, y]) => svg("text", { ...label, x, y, "text-anchor": "end" }, [level]));
  if (!drawing.axis) return levels; // rows and columns
  return [
    svg("path", { d: line + ticks, stroke: GREY, "stroke-width": 0.6, fill: "none" }),
    svg("text", { ...label, "text-anchor": "middle", transform: `translate(6 ${data.size[1] / 2}) rotate(-90)` }, [drawing.axis]),
    ...levels,
  ];
}

function drawWeb(at) {
  const { name, species, drawing } = data.webs[at];
  const { points, ink, passingInk } = drawing;
  const members = new Set(drawing.members);
  const links = drawing.consumers.map((consumers, resource) =>
    svg("path", { d: consumers.map((consumer) => `M${points[resource]}L${points[consumer]}`).join("") }),
  );
  const passing = drawing.passing.map(([resource, consumer]) => svg("path", { d: `M${points[resource]}L${points[consumer]}` }));
  const dashes = (link) => (drawing.failing.includes(link) ? { stroke: FAILING, "stroke-dasharray": "4 2", class: "failing" } : {});
  const arrows = drawing.curves.flatMap(([start, control, end], link) => [
    svg("path", { d: `M${start}Q${control} ${end}`, fill: "none", stroke: STRONG, "stroke-width": drawing.widths[link], ...dashes(link) }),
    svg("polygon", { points: drawing.heads[link].join(" "), fill: dashes(link).stroke ?? STRONG }),
  ]);
  const dot = (vertex) => {
    const [cx, cy] = points[vertex], r = drawing.radii[vertex];
    const look = members.has(vertex) ? { fill: STRONG, stroke: INK, class: "member" } : { fill: "white", stroke: GREY };
    const node = svg("circle", { cx, cy, r, "stroke-width": Math.min(r / 4, 0.7), ...look }, [svg("title", {}, [species[vertex]])]);
    node.addEventListener("click", () => goToSpecies(at, vertex));
    return node;
  };
  const leaders = drawing.names.filter((label) => label.leader).map((label) =>
    svg("path", { d: `M${points[label.point]}L${label.leader}`, stroke: label.strong ? INK : GREY, "stroke-width": 0.4 }),
  );
  const names = drawing.names.map(({ at: [x, y], size, strong, anchor, text }) => {
    const pose = { "text-anchor": anchor, transform: `rotate(${anchor === "middle" ? 0 : -90} ${x} ${y})` };
    return svg("text", { x, y, "font-size": size, fill: strong ? INK : GREY, "dominant-baseline": "central", ...pose }, [text]);
  });
  return svg("svg", { viewBox: `0 0 ${data.size.join(" ")}`, role: "img", "aria-label": `The backbone of ${name}` }, [
    ...drawAxis(drawing),
    svg("g", { stroke: "#b4b4b4", "stroke-width": ink[0], "stroke-opacity": ink[1], fill: "none" }, links),
    svg("g", { stroke: BLUE, "stroke-width": passingInk[0], "stroke-opacity": passingInk[1], class: "passing" }, passing),
    ...[...points.keys()].filter((vertex) => !members.has(vertex)).map(dot),
    svg("g", {}, arrows),
    ...leaders,
    ...drawing.members.map(dot),
    ...names,
  ]);
}

function showBackbone() {
  const at = Number(byId("web").value);
  const { species, drawing, summary, notes } = data.webs[at];
  const members = drawing.members.map((vertex, rank) => [speciesButton(at, vertex), ...drawing.scores[rank].map(decimal)]);
  const tested = (link) => (drawing.q ? [decimal(drawing.q[link]), drawing.failing.includes(link) ? "no" : "yes"] : []);
  const links = [...drawing.links.keys()]
    .sort((a, b) => drawing.support[b] - drawing.support[a])
    .map((link) => [...drawing.links[link].map((end) => species[end]), decimal(drawing.support[link]), decimal(drawing.excess[link]), ...tested(link)]);
  const headings = [...data.ends, "Support", "Excess", ...(drawing.q ? ["q", "Passes"] : [])];
  const others = drawing.passing.slice().sort((a, b) => a[2] - b[2]).map(([resource, consumer, q]) => [species[resource], species[consumer], decimal(q)]);
  const allLinks = drawing.consumers.reduce((sum, consumers) => sum + consumers.length, 0);
  byId("drawing").replaceChildren(drawWeb(at));
  byId("notes").replaceChildren(html("p", {}, [summary]), ...notes.map((note) => html("p", { class: "caution" }, [note])));
  byId("members").replaceChildren(
    html("h3", {}, [`${members.length} of ${species.length} species, best first`]),
    members.length ? table(["Species", "Summed link support", "Role similarity", "Scaled transitivity"], 3, members) : "",
  );
  byId("links").replaceChildren(
    html("h3", {}, [`${links.length} of ${allLinks} links`]),
    links.length ? table(headings, headings.length - 2, links) : "",
  );
  const more = [html("summary", {}, [`Other links that pass the test (${others.length})`]), table([...data.ends, "q"], 1, others)];
  byId("others").replaceChildren(others.length ? html("details", {}, more) : "");
}

if (byId("web")) {
  byId("web").addEventListener("change", showBackbone);
  for (const choice of document.querySelectorAll("button[data-web]")) {
    choice.addEventListener("click", () => {
      byId("web").value = choice.dataset.web;
      showBackbone();
      byId("backbones").scrollIntoView();
    });
  }
  showBackbone();
}
