// <petriplan-chart> draws the figure in its JSON when it is shown, and again when its width changes.
(() => {
  "use strict";

  // In pixels, what fits both A4 and Letter. Scripts cannot measure the paper.
  const PAPER = { width: 680, height: 820 };
  const CONFIG = {
    displaylogo: false,
    showSendToCloud: false,
    showTips: false,
    typesetMath: false,
    modeBarButtons: [["toImage"]],
  };
  const waiting = new Set();
  let printing = false;

  class Chart extends HTMLElement {
    connectedCallback() {
      resizes.observe(this);
    }

    disconnectedCallback() {
      resizes.unobserve(this);
      waiting.delete(this);
    }

    draw(width, tallest = Infinity) {
      if (!width || width === this.width) return;
      this.width = width;
      this.view ??= this.createView();
      this.view(width, tallest);
      this.dataset.drawn = "";
    }

    createView() {
      const figure = JSON.parse(this.querySelector("script").textContent);
      const plot = this.appendChild(document.createElement("div"));
      const size = (width, tallest) => ({ width, height: Math.min(figure.layout.height, tallest) });
      if (figure.gantt) {
        const gantt = new PetriplanGantt(plot, figure, CONFIG);
        return (...room) => gantt.resize(size(...room));
      }
      return (...room) => Plotly.react(plot, figure.data, { ...figure.layout, ...size(...room) }, CONFIG);
    }
  }

  // One chart at a time, so that the page answers the reader in between.
  function drawNext() {
    const [chart] = waiting;
    if (!chart) return;
    waiting.delete(chart);
    setTimeout(drawNext);
    if (!printing) chart.draw(chart.clientWidth);
  }

  function enqueue(charts) {
    if (!waiting.size) setTimeout(drawNext);
    for (const chart of charts) waiting.add(chart);
  }

  const resizes = new ResizeObserver((entries) => enqueue(entries.map((entry) => entry.target)));
  customElements.define("petriplan-chart", Chart);

  addEventListener("beforeprint", () => {
    printing = true;
    for (const chart of document.querySelectorAll("petriplan-chart")) {
      if (chart.closest("details:not([open]), .choice:not(.short) > [hidden]")) continue;
      chart.draw(chart.closest(".row") ? PAPER.width / 2 - 6 : PAPER.width, PAPER.height);
    }
  });

  addEventListener("afterprint", () => {
    printing = false;
    enqueue(document.querySelectorAll("petriplan-chart"));
  });

  addEventListener("change", ({ target }) => {
    if (!target.matches(".choice > label > select")) return;
    const panels = target.closest(".choice").querySelectorAll(":scope > div");
    panels.forEach((panel, index) => (panel.hidden = index !== target.selectedIndex));
    const template = panels[target.selectedIndex].querySelector(":scope > template");
    template?.replaceWith(template.content);
  });
})();
