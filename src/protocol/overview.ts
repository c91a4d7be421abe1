/** What a document or worker is doing now. The panel asks for it while it shows it, and it is no part of the report. */
import type { Location } from '../report/types';

export interface Overview {
  /** Frames since recording started. */
  frames: number;
  /** Epoch milliseconds at which the last of them ended. */
  lastFrameTime: number | null;
  /** The latest frame that was read and had a pass. If none had, the latest that was read. */
  frame: FrameOutline | null;
  /** A device was in use while not recording, so frames and resources from that time are missing. */
  startedLate: boolean;
  resources: ResourceList[];
  /** The entries of the resources' stacks, each once. */
  places: Location[];
}

/** Counts include everything beneath, also what is not listed. */
export interface WorkCounts {
  passes: number;
  draws: number;
  dispatches: number;
  /** How many of the draws, and of the dispatches, take their arguments from a buffer. */
  indirectDraws: number;
  indirectDispatches: number;
  /** Copies, clears and query resolves. */
  copies: number;
  /** Some commands were not recorded, so the counts are lower bounds. */
  incomplete: boolean;
}

export interface FrameOutline extends WorkCounts {
  number: number;
  /** A later frame was not read, so it may have had passes too. */
  outdated: boolean;
  submits: number;
  refusedSubmits: number;
  /** In order, each followed by what it holds. */
  work: Work[];
  /** Some passes or debug groups at its top level are not listed. */
  cut: boolean;
}

export const WORK_KINDS = ['commands', 'group', 'render', 'compute', 'bundle'] as const;

/** A command buffer, a debug group, a pass or an executed bundle. */
export interface Work extends WorkCounts {
  kind: (typeof WORK_KINDS)[number];
  /** 0 at the top level of the frame. */
  depth: number;
  label: string;
  /** For a render pass: its attachments, such as `canvas, "depth"`. */
  targets: string;
  /** It stands for this many alike in a row. The counts are those of one. */
  times: number;
  /** For a command buffer: the browser refused its submit. */
  refused: boolean;
  /** Some of what it holds is not listed. */
  cut: boolean;
}

export interface Amount {
  count: number;
  bytes: number;
  /** How many of them have a size that is not known, and is not in `bytes`. */
  unsized: number;
}

/** The live buffers, or the live textures, of one device. The amount includes those that no group lists. */
export interface ResourceList extends Amount {
  type: 'buffer' | 'texture';
  device: string | null;
  /** Largest first. */
  groups: ResourceGroup[];
}

/** Resources with the same label and the same stack. */
export interface ResourceGroup extends Amount {
  /** Null for all those with this stack whose labels there was no room for. */
  label: string | null;
  /** What all of them are, such as `256×256 rgba8unorm` or `VERTEX | COPY_DST`. Empty if they differ. */
  shape: string;
  /** Indexes into `Overview.places`, innermost first. Empty if the creation had no stack. */
  stack: number[];
}

export const OVERVIEW_LIMITS = {
  /** Rows of a frame, and how deeply they nest. */
  work: 2_000,
  depth: 32,
  /** Groups of all lists together, and of one. */
  groups: 1_200,
  groupsInList: 300,
  lists: 400,
  places: 4_000,
  /** The length of a label in a frame, of `targets` and of `shape`. */
  text: 200,
} as const;
