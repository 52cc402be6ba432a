// The parts of the API's replies that the pages read. See docs/reference.md.

type Point = [number, number];
type Polyline = Point[];
type Child = Node | string | false | null | undefined | Child[];
/** A request as the user has it so far, which may be wrong in any way. The server is its judge. */
type Unchecked = any;

interface Note {
  code: string;
  message: string;
}
interface Fault {
  title: string;
  detail: string;
  pointer?: string;
  parameter?: string;
  place?: Point;
  choices?: string[];
  /** Set by the page when the API itself has not answered. */
  isOutage?: boolean;
}
interface Estimate {
  runs: number;
  variants: number;
  triangles: number;
  cpu_seconds: number;
  megabytes: number;
  warnings: Note[];
}

interface Job {
  id: string;
  name: string | null;
  owner: string | null;
  status: "queued" | "running" | "succeeded" | "failed" | "cancelled";
  progress: number;
  run_counts: { total: number; finished: number; failed: number };
  error: string | null;
  waiting_for?: string;
  created_at: string;
  started_at: string | null;
  finished_at: string | null;
}
interface JobList {
  jobs: Job[];
  next_cursor: string | null;
}

interface Skeleton {
  branches: { points: Polyline }[];
  outline: Polyline[];
  edges?: { kind: string; points: Polyline }[];
  electrode?: Polyline[] | null;
  stops?: Polyline[];
  borders?: Polyline[];
  section?: { kind: string; label: string; from: Point; to: Point }[];
  outline_notes?: Note[];
}

interface Load {
  epsilon: number;
  voltage?: number | null;
}
// Of a result, the pages read only what they draw on the plate. Figures come from its description.
interface Run extends Load {
  index: number;
  outcome: string;
  touchdown_set: { kind: string; points: Point[] } | null;
  troughs: { point: Point }[];
  prediction: { points: Point[] } | null;
  snapshots: number[];
  snapshots_seconds?: number[] | null;
}
interface PullIn extends Load {
  point: Point;
  peak_stress?: { pascals_clear_of_corners: number };
  has_field: boolean;
}
interface RampState {
  voltage: number;
  value?: number;
  peak_stress?: { pascals_clear_of_corners: number };
}
interface Variant {
  index: number;
  error?: string;
}
interface Result {
  variants?: Variant[];
  found?: Variant | null;
  runs: Run[];
  skeleton?: Skeleton | null;
  pull_in?: PullIn | null;
  ramp?: { of?: string; states: RampState[] };
  modes?: { voltage: number; hertz: number[] }[];
  circuit?: { up_to: number };
  steer?: { is_final: boolean; geometry: Unchecked; runs: (Load & { points: Point[] })[] };
  hold?: { centers: Point[] };
  limiters?: { point: Point; covers_touchdown: boolean }[] | null;
}

interface Standing {
  state: string;
  reason: string | null;
}
interface Description extends Standing {
  notices: Notice[];
  sections: Section[];
  metrics?: { name: string; label: string }[];
}
interface Notice {
  severity: string;
  title: string;
  message: string;
}
interface Section extends Standing {
  title: string;
  figures: Figure[];
  tables: Table[];
  charts: Chart[];
}
interface Figure {
  label: string;
  state: string;
  text: string;
  remark: string;
}
type RowKind = "run" | "variant";
interface Table {
  name: string;
  title: string;
  row_count: number;
  columns: { label?: string; texts?: string[] }[];
  row_kind?: RowKind;
  indices?: number[];
}
interface Chart {
  name: string;
  title: string;
  remark: string;
  x: Axis;
  y: Axis;
  lines: { label: string; points: Point[] }[];
  dots: Dot[];
  tiles: Tile[];
  marks: Mark[];
  colour?: Axis;
  index_kind?: RowKind;
}
interface Axis {
  label: string;
  unit: string;
  size: number;
  is_log: boolean;
  categories?: string[];
}
interface Dot {
  at: Point;
  text: string;
  line: number;
  index: number | null;
}
interface Tile {
  from: Point;
  to: Point;
  text: string;
  value: number | null;
  index: number | null;
}
interface Mark {
  x: number | null;
  y: number | null;
  label: string;
}

interface Solution {
  time: number;
  time_seconds?: number | null;
  degree: number;
  points: Point[];
  u: number[];
  deflection?: number[];
  stress?: number[];
  contact?: number[];
  cells: number[][];
  firefront?: Polyline[] | null;
}
interface Outlines {
  format: string;
  unit: string | null;
  cell: string | null;
  cells: string[];
  layers: string[];
  plates: { geometry: Unchecked; area: number; hole_count: number; bounds: number[]; point: Point }[];
  anchors: Unchecked[] | null;
  electrode: Unchecked[] | null;
  stops: Unchecked[] | null;
  notes: Note[];
}
interface Sketch {
  unit: string | null;
  layers: { name: string; bounds: number[]; lines: Polyline[]; boxes: Polyline[] }[];
}
