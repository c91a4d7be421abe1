import type { AdviceRule } from './rules';

/** The report format. Stored reports must keep opening: add fields, never rename or remove them. */
export interface Report {
  format: 'webgpu-errors';
  version: 1;
  /** In the order of their first occurrence. */
  problems: Problem[];
  devices: Device[];
  scopes: Scope[];
  /** The objects that problems refer to, directly or through descriptors. */
  objects: GpuObject[];
  /** Every shader module, with or without messages. */
  shaders: Shader[];
  /** The documents and workers that were recorded. */
  sources: Source[];
}

export type ProblemKind =
  'validation' | 'out-of-memory' | 'internal' | 'exception' | 'rejection' | 'compilation' | 'device-lost' | 'advice';

export type Severity = 'error' | 'warning' | 'info';

export type ErrorFilter = 'validation' | 'out-of-memory' | 'internal';

export type { AdviceRule };

/** A position in a script. Lines and columns are 1-based; in Wasm the column is the byte offset plus one. */
export interface Location {
  url: string;
  line: number;
  column: number;
  function?: string;
  /** Where the browser saw the frame, once a source map has moved it. */
  generated?: { url: string; line: number; column: number };
  /** An engine's: in node_modules, on a source map's ignore list, or under a path that the user has marked. */
  ignored?: boolean;
  /** It did not make the call. It awaits the code that did, or has scheduled it, as the start of a frame loop has. */
  async?: 'awaiting' | 'scheduled';
  /** It is in generated code that could not be traced to its source, so the user's file may have another line. */
  unmapped?: true;
}

/**
 * An argument or a descriptor as JSON. `$object` is the id of a GpuObject. `$text` is shown bare: flags by name,
 * `Float32Array(16)`, `undefined`.
 */
export type Value =
  null | boolean | number | string | Value[] | { $object: string } | { $text: string } | { [member: string]: Value };

export interface Argument {
  name: string;
  value: Value;
}

/** The details are those of one occurrence: the first, or a repeat that had more lines. The others are only counted. */
export interface Problem {
  id: string;
  kind: ProblemKind;
  severity: Severity;
  /** The browser's own words, unchanged; ours for advice. */
  message: string;
  /** Occurrences folded into this problem. */
  count: number;
  /** Such as `GPURenderPassEncoder.draw`; null when not known. */
  call: string | null;
  /** The page's frame that made the call. */
  location: Location | null;
  stack: Location[];
  /** The user's own line to show first, where that is not `location`. */
  lead?: Location;
  /** Our sentence on the cause, where we know more than the browser's message. */
  explanation?: string;
  /** It was caused on request, by `simulate`, or follows from a problem that was. */
  simulated?: true;
  /**
   * For a simulated problem: whether the page dealt with it each time. Its scope caught the error, it caught the
   * rejection, it asked for a new device, or it threw nothing on getting no adapter.
   */
  noticed?: boolean;
  /** For a binding that is too small or holds wrong data: how WGSL lays out its type. */
  layout?: TypeLayout;
  /** Outermost first, across encoder and pass. */
  debugGroups: string[];
  /** The page's error scope that caught it. */
  scope: string | null;
  /** The problem that this one only follows from: the next link of the chain, which may have a cause itself. */
  causedBy: string | null;
  /** The other calls that explain it, most telling first. */
  related: Related[];

  source: string;
  device: string | null;
  /** In `check --json`, where one mistake was made on several devices: all of them. `device` is the first. */
  devices?: string[];
  args: Argument[];
  /** The objects that the call names: what it created, what it was called on, then its arguments. */
  objects: string[];
  /** With `causedBy`: the invalid object through which the cause reached this call. */
  invalidObject: string | null;
  /** How many occurrences popErrorScope gave to the page. */
  delivered: number;
  /** Epoch milliseconds of the first occurrence. */
  time: number;
  /** Frames of the first and the latest occurrence. A frame is a task in which the page submits work. */
  frame: number;
  lastFrame: number;
  /** What is not known, and why. */
  notes: Note[];
  /** The same across reloads; `Settings.muted` lists these. */
  signature: string;
  /** For `Settings.breakpoint`; null when there is no call to stop in. */
  occurrence: Occurrence | null;
  /** When the occurrences concern different objects: the labels that tell those apart. `moreLabels` if it also folds
   * objects that are not listed, beyond the limit or without a label. */
  labels?: string[];
  moreLabels?: true;
  /** The class of an exception or a rejection, such as `OperationError`. */
  errorName?: string;
  /** Why a device was lost. */
  reason?: string;
  command?: CommandContext;
  /** For kind `compilation`: the Shader's id and all its messages. */
  compilation?: { shader: string; messages: CompilationMessage[] };
  /** For kind `advice`. `problems` are those that it is about; `snippet` is code to use. */
  advice?: { rule: AdviceRule; fix: string; problems: string[]; snippet?: string; reason?: InvisibleReason };
}

/** Why a draw leaves nothing, for the rule `invisible-draw`. */
export type InvisibleReason =
  'culled' | 'depth' | 'stencil' | 'scissor' | 'discarded' | 'clipped' | 'degenerate' | 'masked';

/** How far "Why is nothing drawn?" has got. What it finds are problems, with the rule `invisible-draw`. */
export interface Examination {
  /** `waiting` for a frame that draws; `no-frame` if none came in time. */
  state: 'waiting' | 'examining' | 'done' | 'cancelled' | 'no-frame';
  /** The frames that it has looked at, and the draws in them. */
  frames: number;
  draws: number;
  /** The draws that have their answer, and those of them that leave nothing. */
  examined: number;
  invisible: number;
  /** The draws that could not be examined, folded by line and cause. `why` is a sentence. */
  skipped: { why: string; count: number; location: Location | null; stack: Location[] }[];
}

/** What `explain()` gives. */
export interface Explanation extends Examination {
  /** The advice that this examination gave, with the rule `invisible-draw` or `nothing-on-canvas`. */
  problems: Problem[];
}

export interface Related {
  /** A short phrase that reads before the call, such as `destroyed by` or `index buffer set by`. */
  role: string;
  /** Such as `GPUBuffer.destroy`. For a declaration in a shader it is `WGSL`, and `location` is where that was written. */
  call: string;
  location: Location | null;
  /** The id of the GpuObject concerned. */
  object?: string;
  /** For finding the user's own frame beneath an engine's. Deep frames that are known to be an engine's are left out. */
  stack?: Location[];
  /** It is one side of the mistake. These come first, and where there are any, the others are only context. */
  guilty?: true;
  /** With `WGSL`: the declaration, and its 1-based position in the code of the shader `object`. */
  wgsl?: { text: string; line: number; column: number };
}

/** Sizes and offsets are in bytes. */
export interface TypeLayout {
  type: string;
  size: number;
  /** By offset, with nested structs flattened, as in `light.range`. Padding has an empty name and type. */
  rows: LayoutRow[];
}

export interface LayoutRow {
  name: string;
  type: string;
  offset: number;
  size: number;
  /** For advice about a buffer's contents: what the shader will see there. */
  value?: string;
  /** It is where the data is wrong. */
  wrong?: true;
}

export type NoteCode =
  /** Seen while not recording; a reload gives the call. */
  | 'idle'
  /** The stack budget was spent; `stacks: 'always'` gives the line. */
  | 'no-stack'
  /** Recording started after the encoder or object was made. */
  | 'started-late'
  /** It is from before the watcher started or was cleared, and is listed as the cause of a later problem. */
  | 'earlier'
  /** The call or the command could not be found. */
  | 'not-placed'
  /** The source map is missing or broken, so the line is the generated one. */
  | 'source-map'
  /** Every line that is known is an engine's. */
  | 'no-own-line'
  /** The page is paused, and this is the answer of the panel's own device to the same calls. */
  | 'rebuilt'
  /** The simulated failure differs from a real one. */
  | 'simulation'
  /** Something was cut at a limit. */
  | 'truncated'
  /** The recorder failed while explaining it, so details are missing. */
  | 'fault';

export interface Note {
  code: NoteCode;
  text: string;
}

/** Where an encoder command stands among its neighbours. */
export interface CommandContext {
  /** Ids of the command or bundle encoder, and of the pass if it ran in one. */
  encoder: string;
  pass: string | null;
  /** 1-based, among the `total` commands of the pass, or else of the encoder. */
  position: number;
  total: number;
  /** The commands just before it, oldest first. */
  before: { call: string; args: Argument[]; location: Location | null }[];
  /** For a draw or a dispatch: the objects in force. `slot` is such as `pipeline`, or `bind group` with an `index`. */
  bound?: { slot: string; index: number; object: string }[];
}

/** Hashes that tell the failing occurrence of a call from its valid ones. Opaque outside the page. */
export interface Occurrence {
  call: string;
  site: string | null;
  args: string;
  state: string;
  /** Set when arguments differ between failures: the command's place in its encoder then identifies it. */
  place: string | null;
  /**
   * For advice: the browser accepts the call. With `anyArguments` its stack is enough to recognise it. `notFiniteAt` is
   * the offset, in the data of a writeBuffer, of a float that must be NaN or infinite.
   */
  accepted?: { anyArguments?: true; notFiniteAt?: number };
}

export interface CompilationMessage {
  type: Severity;
  message: string;
  /** 1-based; 0 when the message has no position. Offsets and lengths are UTF-16 units. */
  lineNum: number;
  linePos: number;
  offset: number;
  length: number;
  /** Where that WGSL text was written. */
  origin?: Location;
}

export interface Shader {
  /** Also the id of its GpuObject, where a problem refers to it. */
  id: string;
  device: string | null;
  label: string;
  name: string;
  code: string;
  /** The code was cut at a limit. */
  truncated: boolean;
  messages: CompilationMessage[];
  created: Location | null;
  stack: Location[];
}

export interface AdapterInfo {
  vendor: string;
  architecture: string;
  device: string;
  description: string;
  isFallbackAdapter: boolean;
}

export interface Device {
  id: string;
  /** The frame or worker that it lives in. */
  source: string;
  label: string;
  name: string;
  adapter: AdapterInfo;
  features: string[];
  limits: Record<string, number>;
  created: Location | null;
  lost: { reason: string; message: string } | null;
}

/** All pushes from one line, with one filter, under one parent. */
export interface Scope {
  id: string;
  device: string;
  filter: ErrorFilter;
  parent: string | null;
  pushed: Location | null;
  /** The latest pop. */
  popped: Location | null;
  /** Pushes in all, and those not yet popped. */
  count: number;
  open: number;
  /** Ids of the problems that popErrorScope gave to the page. */
  given: string[];
}

export interface GpuObject {
  id: string;
  /** The interface, such as `GPUBuffer`. */
  type: string;
  /** The page's current label; empty when it has none. */
  label: string;
  /** Ours, such as `Buffer #12`: the twelfth buffer of its document or worker. */
  name: string;
  device: string | null;
  descriptor: Value;
  state: 'valid' | 'invalid' | 'destroyed';
  /** Null for an object older than the recording. */
  createdBy: string | null;
  created: Location | null;
  /** The id of a view's texture, or of the pipeline that an automatic layout came from. */
  parent?: string;
}

export type SourceKind = 'page' | 'frame' | 'worker' | 'shared-worker' | 'service-worker';

/** `idle` sees only uncaptured errors and device loss; `light` wraps no per-frame call. */
export type Mode = 'idle' | 'light' | 'recording';

export type OmittedKind = 'problems' | 'scopes' | 'objects' | 'shaders' | 'devices';

/** One document or worker. Every id that it reports starts with its own id and a colon. */
export interface Source {
  id: string;
  kind: SourceKind;
  url: string;
  userAgent: string;
  mode: Mode;
  /** A device was in use while not recording, so errors may be missing or have no call. */
  startedLate: boolean;
  /** Uncaptured errors so far, for the toolbar badge. */
  uncaptured: number;
  /** Device, queue and finish calls so far; it stops rising when WebGPU is quiet. */
  activity: number;
  /** How much was left out at a limit. For problems, these are occurrences. */
  omitted: Record<OmittedKind, number>;
  /** The latest pause. */
  pause: Pause | null;
  /** A later stop at which the debugger did not pause: it was not attached, or was set to skip it. */
  missedPause?: Pause;
  /** Calls of `queue.submit` so far, while recording. */
  submits?: number;
  /** The version of WebGPU Errors whose recorder made this record. */
  recorder?: string;
  /** Set once the recorder itself has failed, so the record may be incomplete. `first` names the rule or the step. */
  faults?: { count: number; first: string };
  /** The simulations that are on. */
  simulations?: SimulationCount[];
  /** The latest "Why is nothing drawn?". */
  examination?: Examination;
  /** With `check --explain` and the option `explain`: that of the first frames, where `examination` is a later one. */
  firstExamination?: Examination;
}

export interface SimulationCount {
  /** As the user wrote it, such as `out-of-memory=4MB`. */
  what: string;
  /** How many objects it has failed, adapters it has withheld or reduced, or times it has lost the devices. */
  hits: number;
}

export interface Pause {
  id: string;
  state: 'paused' | 'resumed';
  /** `after-call`: the call has returned, and `stack` is where it was made. */
  timing: 'in-call' | 'after-call';
  /** Our sentence on why the debugger stopped. */
  why: string;
  call: string | null;
  location: Location | null;
  stack: Location[];
  /** The browser's message and its problem; null until the browser has answered, which can need a resume. */
  message: string | null;
  problem: string | null;
  /** The id of the breakpoint that this pause used up. */
  breakpoint: string | null;
}
