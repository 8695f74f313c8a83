// Draws what the `chart` tag describes. Chart.js is fetched only by pages that have a chart.
"use strict";

(() => {
  const libraryUrl = document.currentScript.dataset.library;
  const PALETTE_SIZE = 6;
  const FEW_POINTS = 40;
  let library;

  function loadLibrary() {
    library ??= new Promise((onload, onerror) => {
      document.head.append(Object.assign(document.createElement("script"), { src: libraryUrl, onload, onerror }));
    });
    return library;
  }

  // A canvas cannot read light-dark(), so an element works each token out.
  function colour(token, opacity = 1) {
    const probe = document.body.appendChild(document.createElement("i"));
    probe.style.color = `var(--${token})`;
    const [red, green, blue] = getComputedStyle(probe).color.match(/[\d.]+/g);
    probe.remove();
    return `rgba(${red}, ${green}, ${blue}, ${opacity})`;
  }

  function figureText(value, options) {
    return new Intl.NumberFormat("en-CA", options).format(value).replace("-", "−");
  }

  function exactText(value, { places }) {
    return value === null ? "—" : figureText(value, { minimumFractionDigits: places, maximumFractionDigits: places });
  }

  function withUnit(text, unit) {
    return unit.startsWith("$") ? text.replace(/^−?/, (sign) => `${sign}$`) + unit.slice(1) : `${text} ${unit}`.trim();
  }

  function dataset(series, index, data) {
    const token = `series-${(index % PALETTE_SIZE) + 1}`;
    const { values, kind } = series;
    const isAlone = (at) => (values[at - 1] ?? null) === null && (values[at + 1] ?? null) === null;
    const common = { label: series.name, data: values.map((value) => (value === null ? null : Number(value))) };
    if (kind === "bar") {
      return { ...common, type: "bar", order: 1, backgroundColor: colour(token), borderRadius: 2, maxBarThickness: 44 };
    }
    return {
      ...common,
      type: "line",
      stack: data.stacked && !data.series.some((each) => each.kind === "bar") ? "lines" : `line ${index}`,
      stepped: kind === "step" && "middle",
      fill: data.series.length === 1 && "origin",
      borderColor: colour(token),
      backgroundColor: colour(token, 0.09),
      pointBackgroundColor: colour(token),
      borderWidth: values.length > 200 ? 1.25 : 2,
      borderDash: series.dashed ? [5, 4] : [],
      borderJoinStyle: "round",
      // A value between two gaps has no line, so it needs a dot.
      pointRadius: ({ dataIndex }) => (isAlone(dataIndex) ? 4 : kind === "line" && values.length <= FEW_POINTS ? 2 : 0),
      pointHoverRadius: 4,
    };
  }

  // Hourly labels read "9 Feb HE 01". Within one day the axis shows the HE, and over several it marks each day's start.
  function categoryAxis({ labels }) {
    const parts = labels.map((label) => label.split(/ (?=HE )/));
    if (!parts.every((part) => part.length === 2)) return { text: (index) => labels[index] };
    const dayCount = new Set(parts.map(([day]) => day)).size;
    if (dayCount === 1) return { text: (index) => parts[index][1] };
    if (dayCount === 2) return { text: (index) => labels[index] };
    const startsDay = ({ value }) => value === 0 || parts[value][0] !== parts[value - 1][0];
    return { text: (index) => parts[index][0], afterBuildTicks: (axis) => (axis.ticks = axis.ticks.filter(startsDay)) };
  }

  function draw(figure) {
    const data = JSON.parse(figure.querySelector("script").textContent);
    const canvas = figure.querySelector("canvas");
    const { text, afterBuildTicks } = categoryAxis(data);
    const [line, strongLine] = [colour("line"), colour("line-strong")];
    Chart.getChart(canvas)?.destroy();
    Chart.defaults.font.family = getComputedStyle(figure).fontFamily;
    Chart.defaults.color = colour("muted");
    new Chart(canvas, {
      data: { labels: data.labels, datasets: data.series.map((series, index) => dataset(series, index, data)) },
      options: {
        animation: false,
        maintainAspectRatio: false,
        interaction: { mode: "index", intersect: false },
        scales: {
          x: {
            type: "category",
            stacked: data.stacked,
            afterBuildTicks,
            grid: { drawOnChartArea: false, color: strongLine, offset: false },
            border: { color: strongLine },
            ticks: { maxRotation: 0, autoSkipPadding: 20, callback: text },
          },
          y: {
            stacked: data.stacked,
            beginAtZero: true,
            grid: { color: ({ tick }) => (tick?.value === 0 ? strongLine : line), drawTicks: false },
            border: { display: false },
            ticks: {
              padding: 8,
              maxTicksLimit: 6,
              callback: (value) => figureText(value, { notation: "compact", maximumSignificantDigits: 4 }),
            },
          },
        },
        plugins: {
          legend: { display: false },
          tooltip: {
            backgroundColor: colour("surface"),
            borderColor: strongLine,
            borderWidth: 1,
            titleColor: colour("text"),
            bodyColor: colour("text"),
            padding: 10,
            boxPadding: 4,
            usePointStyle: true,
            callbacks: {
              title: ([item]) => item && data.labels[item.dataIndex],
              label: ({ datasetIndex, dataIndex }) => {
                const { name, values } = data.series[datasetIndex];
                const value = values[dataIndex];
                return `${name}: ${value === null ? "no value" : withUnit(exactText(value, data), data.unit)}`;
              },
            },
          },
        },
      },
    });
    const figures = figure.querySelector("details");
    figures.ontoggle = () => figure.querySelector(".table-scroll").replaceChildren(tableOf(data));
    if (figures.open) figures.ontoggle();
  }

  function tableOf(data) {
    const table = document.createElement("table");
    const addRow = (section, tag, texts) => {
      const cells = texts.map((textContent, index) =>
        Object.assign(document.createElement(index ? tag : "th"), { textContent, className: index ? "num" : "" }),
      );
      section.insertRow().append(...cells);
    };
    const unit = data.unit && ` (${data.unit})`;
    addRow(table.createTHead(), "th", [data.title, ...data.series.map(({ name }) => name + unit)]);
    const body = table.createTBody();
    data.labels.forEach((label, at) => addRow(body, "td", [label, ...data.series.map(({ values }) => exactText(values[at], data))]));
    return table;
  }

  async function drawAll() {
    const figures = document.querySelectorAll("[data-chart]");
    if (!figures.length) return;
    await loadLibrary();
    figures.forEach(draw);
  }

  drawAll();
  document.addEventListener("htmx:afterSettle", drawAll);
  document.addEventListener("chartchange", drawAll);
  document.addEventListener("themechange", drawAll);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);
})();
