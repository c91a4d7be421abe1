/**
 * A recipe is the WebGPU calls that raise one error again, as plain data. It has every object that they need, and none
 * of the contents of the page's buffers, textures and images.
 */
export interface Recipe {
  /** In the order in which to make them. */
  steps: Step[];
  /** The id of the step that fails. */
  failing: number;
  /** Set for a pause, where the problem is shown as if the page had reported it. */
  pause?: { stacks: string[]; time: number; frame: number };
}

/** The steps that are no WebGPU call. Those that make nothing act `on` the result of another step. */
export const OWN_STEPS = [
  /** These make a canvas's context, an ImageBitmap, a VideoFrame and a playing video, of the width and height in `args`. */
  'canvas',
  'bitmap',
  'video-frame',
  'video',
  'resize',
  'close',
  'label',
  'await',
  /** These let the texture of a canvas, and those imported from a video, expire. */
  'next-frame',
  'next-video-frame',
] as const;

export type OwnStep = (typeof OWN_STEPS)[number];

export interface Step {
  id: number;
  /** Such as `GPUDevice.createBuffer`, or one of `OWN_STEPS`. */
  call: string;
  /** The step that made the object which it is called on. For a queue, that of its device. */
  on?: number;
  args: RecipeValue[];
  /** It is needed whenever that step is, as a command is with its pass. Other steps are needed where one uses them. */
  with?: number;
  /** The error may not need it. */
  optional?: true;
  /**
   * Nothing tells when a canvas texture or an external texture expires. Each guess is a numbered variant of the recipe,
   * and this step is only in that one.
   */
  variant?: number;

  // The rest is only for a pause.
  /** An index into the stacks. */
  stack?: number;
  /** The number of the object that it made, as in `Buffer #12`. */
  number?: number;
  /** The browser has accepted the page's call. */
  accepted?: true;
  /** The ids in the record of the device that it made, and of the page's scope that would catch its error. */
  device?: string;
  scope?: string;
}

export const LITERALS = ['undefined', 'NaN', 'Infinity', '-Infinity', '0n'] as const;

export type RecipeValue =
  | null
  | boolean
  | number
  | string
  | RecipeValue[]
  | { type: 'literal'; text: (typeof LITERALS)[number] }
  | { type: 'result'; step: number }
  | { type: 'members'; members: [string, RecipeValue][] }
  | RecipeData;

/** A typed array, an ArrayBuffer or a DataView. It holds zeros, unless it has `values`, which are dynamic offsets. */
export interface RecipeData {
  type: 'data';
  name: string;
  length: number;
  values?: number[];
}

export const RECIPE_LIMITS = { steps: 50_000, characters: 5 * 1_048_576 } as const;

/** `of` is the id of a pause or a problem. `text` is a Recipe as JSON, and `whyNot` says why there is none. */
export type RecipeAnswer = { of: string; text: string } | { of: string; whyNot: string };
