/**
 * How deep a stack is captured. Only frames that are there cost time. It is outside LIMITS, so that the hook can import
 * it without the rest.
 */
export const STACK_FRAMES = 1_000;

/** What one document or worker keeps. At a limit the earliest entries stay, and the rest are counted. */
export const LIMITS = {
  problems: 20_000,
  scopes: 2_000,
  objects: 50_000,
  shaders: 2_000,
  devices: 200,
  /** Commands in one encoder's log. */
  commands: 1_000_000,
  related: 24,
  /** Stack frames that are reported of one call. */
  stackFrames: 200,
  debugGroups: 64,
  /** Labels listed for a problem that folds several objects. */
  labels: 32,
  compilationMessages: 200,
  /** Items of one sequence, and members of one dictionary, in a reported argument. */
  items: 128,
  /** Lengths in UTF-16 units. */
  label: 1_024,
  url: 2_048,
  message: 32_768,
  shaderCode: 1_048_576,
  allShaderCode: 32 * 1_048_576,
  /** One serialised update from the page. */
  update: 8 * 1_048_576,
} as const;
