// The shapes that the daemon sends, after api.js or report.js has turned each time into milliseconds.

// Declares the global that uplot/uPlot.iife.min.js defines.
import type {} from "uplot";

export type Terms = Record<string, number>;
export interface Period { since?: number; until?: number }
export interface Span { since: number; until: number }

export interface Scenario {
  name: string;
  start: number;
  timezone?: string;
  volume_unit?: string;
  products: Product[];
  sites: Site[];
  pipes: Pipe[];
  routes?: { id: string }[];
  tanks: Tank[];
  ships?: Ship[];
  outages?: Outage[];
  nominations?: Nomination[];
  blends?: { id: string; site: string; product: string; recipe: { product: string; share: number }[] }[];
  downgrades?: { id: string; site: string; from: string; to: string }[];
}
export interface Product { id: string; min_batch?: number; batch_sizes?: number[]; max_standing?: string }
export interface Site { id: string; kind?: string; shared_capacity?: { id: string; products: string[]; capacity: number }[] }
export interface Pipe { id: string; from: string; to: string; volume: number; reverse_rate?: { min: number; max: number } }
export interface Parcel { product: string; volume: number; batch?: string; nomination?: string }
export interface Outage extends Period { id?: string; pipe: string; max_rate?: number; failure?: boolean; from?: string }
export interface Tank {
  site: string;
  product: string;
  capacity: number;
  heel?: number;
  min?: number;
  max?: number;
  target?: number;
  surge?: boolean;
  settling?: string;
  maintenance?: (Period & { id?: string; capacity: number })[];
}
export interface Ship { id: string; site: string; product: string; operation: string; volume: number; eta: number }
export interface Nomination { id: string; product: string; volume: number; from: string; to: string; route?: string; send?: Period; receive?: Period }

export interface Schedule {
  revision: number;
  as_of?: number;
  bound?: number;
  causes?: string[];
  changes?: Changes;
  alerts?: Alert[];
  runs: Run[] | null;
  transfers?: { ship: string; start: number; end: number; volume: number }[];
  conversions?: Conversion[];
}
export interface Run {
  batch?: string;
  product: string;
  from: string;
  pipes: string[];
  start: number;
  end: number;
  volume: number;
  nomination?: string;
  strips?: Tap[];
  injections?: Tap[];
  metered?: boolean;
}
export interface Tap { site: string; volume: number }
export interface Conversion { blend?: string; downgrade?: string; start: number; end: number; volume: number }
export type ChangeKind = "added" | "dropped" | "moved" | "resized";
export interface Changes extends Partial<Record<ChangeKind, BatchChange[]>> {
  ships?: string[];
  corrected?: string[];
  frozen?: { batch: string; reason: string }[];
  costs?: Terms;
  churn: number;
}
export interface BatchChange { batch: string; product: string; before?: Extent; after?: Extent }
export interface Extent { from: string; pipes: string[]; start: number; end: number; volume: number }
export interface Alert {
  kind: string;
  severity: "urgent" | "warning";
  time: number;
  message: string;
  cause?: string;
  site?: string;
  product?: string;
  pipe?: string;
  ship?: string;
  nomination?: string;
}

/** A schedule with all that the simulator says of it. Its lists follow the scenario's order. */
export interface View {
  scenario: Scenario;
  schedule: Schedule;
  end: number;
  freeze_hours: number;
  changes_since: number;
  terms: { term: string; amount: number; cost: number }[];
  faults: { rule: string; time: number; batch?: string; message: string }[];
  alerts: Alert[];
  peaks: (Span & { site: string; forbidden: boolean })[];
  stocks: Stock[];
  pipes: PipeUse[];
  ships: ShipCall[];
  nominations: NominationOutcome[];
  windows: BatchWindow[];
}
export interface Curve { times: number[]; levels: number[] }
export interface Stock { curve: Curve; floor?: Curve; dry?: Loss[]; full?: Loss[]; surge?: Span[] }
export interface Loss extends Span { volume: number }
export interface PipeUse {
  hours: number;
  volume: number;
  transmix: number;
  interfaces: number;
  reversals: number;
  stops: number;
  cooling?: Span[];
  linefills: { time: number; parcels: Parcel[] }[];
  arrivals: Arrival[];
}
export interface Arrival extends Parcel { site: string; start: number; end: number; delivered: number }
export interface ShipCall { due: number; berthed?: number; done?: number; left: number; demurrage_hours: number }
export interface NominationOutcome {
  sent?: number;
  first_arrival?: number;
  last_arrival?: number;
  undelivered: number;
  early_hours: number;
  late_hours: number;
}
export interface BatchWindow { batch: string; can_send?: number; must_send?: number; can_receive?: number; must_receive?: number }

export interface Status { name: string; ready: boolean; problems: string[]; now?: number; revision?: number; proposal?: string; pinned: string[] }
export interface EventRecord { id?: string; type?: string; time?: number; received?: number; data?: unknown; by?: string; status: string; reason?: string }
export interface RevisionSummary { revision: number; as_of?: number; cost: number; causes: string[]; churn: number; alerts: number }

/** One tab. It keeps its own zoom and filters while plans come and go. */
export interface Panel {
  title: string;
  element: HTMLElement;
  draw(plan: import("./plan.js").Plan): void;
  /** Brings a pipe, tank or ship into sight. */
  reveal?(name: string, time: number): void;
}

/** What the panels share. */
export interface Selection {
  batch?: string;
  product?: string;
  selectBatch(id: string | undefined): void;
  selectProduct(id: string | undefined): void;
  reveal(panel: string, name: string, time: number): void;
}
