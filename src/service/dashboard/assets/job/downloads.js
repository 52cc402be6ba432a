// The dialog that offers a job's files.
import { download, jobPath, token } from "../api.js";
import { fill, h } from "../dom.js";
import { load } from "../format.js";
import { attempt, button, errorNotice, openDialog } from "../widgets.js";
/** @import { Sweep } from "./sweep.js" */

/** A link cannot carry a token, so with one the page is saved as a file. @param {Job} job */
export function summaryLink(job) {
  const path = `${jobPath(job.id)}/summary.html`;
  if (!token()) return h("a", { class: "button primary", href: `v1/${path}`, target: "_blank" }, "Summary");
  return button(
    "Summary",
    () => attempt(() => download(path, `touchdown-${job.id.slice(-6)}-summary.html`)),
    "primary",
  );
}

/** @param {Sweep} sweep */
export function showDownloads(sweep) {
  const { job, run, snapshot, shape } = sweep;
  const trouble = h("div");
  /** @param {string} label @param {string} path @param {string} name */
  const offer = (label, path, name) =>
    button(label, () => {
      fill(trouble);
      download(`${jobPath(job.id)}/${path}`, `touchdown-${job.id.slice(-6)}-${name}`).catch((error) =>
        fill(trouble, errorNotice(error)),
      );
    });
  /** @param {string} label @param {string} file */
  const ofField = (label, file) =>
    offer(label, sweep.runFile(file), `run${run?.index}-${snapshot === null ? "" : `snapshot${snapshot}-`}${file}`);
  /** @param {string} label @param {string} file */
  const ofShape = (label, file) =>
    offer(label, `${shape?.path}/${file}`, `${shape?.path.replace(/[/_]/g, "-")}-${file}`);
  openDialog(
    "Downloads",
    h(
      "div",
      { class: "body stack" },
      h("h3", {}, "The whole job"),
      h(
        "div",
        { class: "row" },
        offer("Result (JSON)", "result", "result.json"),
        offer("Request (JSON)", "request", "request.json"),
        sweep.tables.some(({ name }) => name === "response") &&
          offer("Admittance (Touchstone)", "response.s1p", "response.s1p"),
        sweep.result.circuit && [
          offer("Circuit model (SPICE)", "model.cir", "model.cir"),
          offer("Circuit model (Verilog-A)", "model.va", "model.va"),
        ],
        sweep.result.skeleton && [
          offer("Mask (GDSII)", "mask.gds", "mask.gds"),
          offer("Mask (DXF)", "mask.dxf", "mask.dxf"),
          offer("Map (SVG)", "map.svg", "map.svg"),
          offer("Skeleton (VTP)", "skeleton.vtp", "skeleton.vtp"),
        ],
      ),
      h("h3", {}, "Tables (CSV)"),
      h(
        "div",
        { class: "row" },
        [{ name: "figures", title: "Figures" }, ...sweep.tables].map(({ name, title }) =>
          offer(title, `result.csv?table=${name}`, `${name}.csv`),
        ),
        run && offer("Touchdown points", "result.csv", "result.csv"),
      ),
      shape && [
        h("h3", {}, `The shape at ${shape.label}`),
        h(
          "div",
          { class: "row" },
          ofShape("Shape (SVG)", "field.svg"),
          shape.path === "pull_in" && sweep.request.device && ofShape("Stress (SVG)", "stress.svg"),
          ofShape("Shape (VTU)", "solution.vtu"),
          ofShape("Shape (JSON)", "solution.json"),
        ),
      ],
      run &&
        run.outcome !== "failed" && [
          h("h3", {}, `The run at ${load(run)}`),
          h(
            "div",
            { class: "row" },
            ofField("Field (SVG)", "field.svg"),
            ofField("Mesh (SVG)", "mesh.svg"),
            ofField("Field (VTU)", "solution.vtu"),
            ofField("Field (JSON)", "solution.json"),
            offer("Series (ZIP)", `runs/${run.index}/series.zip`, `run${run.index}-series.zip`),
          ),
        ],
      trouble,
    ),
  );
}
