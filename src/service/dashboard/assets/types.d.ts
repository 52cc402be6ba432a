// The parts of the API's replies that the pages read. See docs/api.md.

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
  outline_notes?: Note[];
}

interface Load {
  epsilon: number;
  voltage?: number | null;
}
interface Run extends Load {
  index: number;
  outcome: string;
  error?: string | null;
  time: number | null;
  time_error: number | null;
  time_seconds?: number | null;
  touchdown_set: { kind: string; points: Point[] } | null;
  met?: string;
  impact_speed?: number;
  impact_speed_error?: number;
  history?: { time_seconds: number; gap: number; capacitance_farads: number }[];
  troughs: { point: Point; u: number; lag: number | null }[];
  prediction: { regime: string; reason?: string | null; points: Point[]; distance: number | null } | null;
  snapshots: number[];
  snapshots_seconds?: number[] | null;
  warnings: Note[];
  stats: { triangles: number; degree: number; unknowns: number; steps: number; cpu_seconds: number; cached: boolean };
}
interface PullIn extends Load {
  lambda: number;
  epsilon_error: number;
  point: Point;
  u: number;
  instability?: string | null;
  dynamic_voltage?: number;
  dynamic_voltage_error?: number;
  fringing_error?: number;
  deflection?: number;
  peak_stress?: {
    pascals: number;
    at_corner: boolean;
    pascals_clear_of_corners: number;
    pascals_error?: number | null;
  };
  has_field: boolean;
  curve: { lambda: number; voltage?: number | null; u: number; capacitance_farads?: number }[];
  warnings: Note[];
}
interface RampPoint {
  voltage: number;
  deflection: number;
  capacitance_farads: number;
}
interface Ramp {
  states: (RampPoint & { rests_on: string; contact_force_newtons: number })[];
  events: { kind: string; voltage: number; voltage_error: number }[];
  curve: RampPoint[];
  warnings: Note[];
}
interface Modes {
  voltage: number;
  hertz: number[];
  quality_factors?: (number | null)[];
  warnings: Note[];
}
interface Hold {
  centers: Point[];
  holds: boolean;
  collapse_voltage: number | null;
}
interface Transition extends Load {
  epsilon_error: number;
  kind: string;
  before: Point[];
  after: Point[];
}
interface Limiter {
  point: Point;
  epsilon_range: number[];
  voltage_range?: number[] | null;
  covers_touchdown: boolean;
}
/** It also has its metrics, by name. */
interface Variant {
  [metric: string]: any;
  index: number;
  values: Record<string, unknown>;
  errors: Record<string, number>;
  warnings: Note[];
  error?: string;
}
interface Statistics {
  count: number;
  mean: number;
  mean_error: number;
  sigma: number;
  sigma_error: number;
  percentiles: Record<string, number>;
  percentile_errors: Record<string, number>;
  contributions: Record<string, number>;
}
interface Result {
  variants?: Variant[];
  statistics?: Record<string, Statistics> | null;
  within_limits?: { share: number; error: number };
  found?: Variant | null;
  runs: Run[];
  skeleton?: Skeleton | null;
  pull_in?: PullIn | null;
  ramp?: Ramp;
  modes?: Modes[];
  hold?: Hold;
  transitions?: Transition[] | null;
  limiters?: Limiter[] | null;
  warnings?: Note[];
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
