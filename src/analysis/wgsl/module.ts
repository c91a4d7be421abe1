/** What a shader module declares, as plain data. `reflect.ts` fills it in. */

/** A stretch of the module's code. */
export interface Span {
  start: number;
  end: number;
}

export type Scalar = 'f32' | 'f16' | 'i32' | 'u32' | 'bool';

/** A member of a struct, with its `@size` and `@align` if it has them. */
export interface Member extends Span {
  name: string;
  type: DataType;
  size?: number;
  align?: number;
}

/** `name` is how the type is written. A scalar is a vector of one, and a vector a matrix of one column. */
export type DataType = { name: string } & (
  | { kind: 'numbers'; scalar: Scalar; rows: number; columns: number }
  /** `count` is null for an array that takes the rest of its buffer. */
  | { kind: 'array'; item: DataType; count: number | null }
  | { kind: 'struct'; members: Member[]; span: Span }
  | { kind: 'unknown' }
);

/** In the words of a bind group layout. */
export type Resource =
  | { kind: 'buffer'; type: GPUBufferBindingType; data: DataType }
  | { kind: 'sampler'; comparison: boolean }
  | { kind: 'texture'; texels: 'float' | 'sint' | 'uint' | 'depth'; viewDimension: string; multisampled: boolean }
  | { kind: 'storageTexture'; format: string; access: GPUStorageTextureAccess; viewDimension: string }
  | { kind: 'externalTexture' };

export interface Binding extends Span {
  name: string;
  /** Such as `var<uniform> light: Light`. */
  declared: string;
  group: number;
  binding: number;
  resource: Resource;
}

export interface Override extends Span {
  name: string;
  id: number | undefined;
  hasDefault: boolean;
}

/** An input or an output of an entry point, with either a `location` or a `builtin`. */
export interface Port extends Span {
  /** Empty for a return value that is no struct. */
  name: string;
  location: number | undefined;
  builtin: string | undefined;
  type: DataType;
  /** Such as `perspective, center`, with the defaults filled in. */
  interpolation: string;
}

export type StageName = 'vertex' | 'fragment' | 'compute';

/** Its span ends before its body. */
export interface EntryPoint extends Span {
  name: string;
  stage: StageName;
  inputs: Port[];
  outputs: Port[];
  /** What it uses, itself or through the functions that it calls. */
  bindings: Binding[];
  overrides: Override[];
  /** The textures that it is seen to use with a sampler. Those that pass through a function's parameters are missing. */
  sampled: Sampling[];
  /** The bindings that it may read, and those that it may write. A pointer into a buffer counts as both. */
  read: Set<Binding>;
  written: Set<Binding>;
  /** Those that it reads outside any `if`. */
  alwaysRead: Set<Binding>;
  /** The names of all struct members that its code mentions, in whatever struct. */
  members: Set<string>;
  /** Undefined for another stage than compute, and where an override decides it. */
  workgroupSize: [number, number, number] | undefined;
}

export interface Sampling {
  texture: Binding;
  sampler: Binding;
  /** The mip level: `implicit` if it follows from how small the texture appears, `unknown` if the shader computes it. */
  level: number | 'implicit' | 'unknown';
}

/**
 * What a shader does with a value:
 * - `bits`: takes it apart, reinterprets it, or tests it for NaN.
 * - `arithmetic`: calculates or indexes with it.
 * - `conversion`: turns it into a float, or compares it with a number. So it takes it for a number too.
 * - `flag`: compares it with zero.
 * - `limit`: compares with it, or gives it to `min`, `max` or `clamp`.
 * - `result`: multiplies by it, or passes it on. So a zero there does more than add nothing.
 */
export type ValueUse = 'bits' | 'arithmetic' | 'conversion' | 'flag' | 'limit' | 'result';

export interface WgslModule {
  bindings: Binding[];
  overrides: Override[];
  entryPoints: EntryPoint[];
  /** For each use, the values that have it: `.name` for the members of that name, and `name` for a binding. */
  uses: Record<ValueUse, Set<string>>;
}
