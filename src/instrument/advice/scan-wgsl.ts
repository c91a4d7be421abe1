import type { Demands } from './demands';

const EXTENSIONS: Record<string, string> = {
  f16: 'shader-f16',
  subgroups: 'subgroups',
  clip_distances: 'clip-distances',
  dual_source_blending: 'dual-source-blending',
  primitive_index: 'primitive-index',
};

const DECLARATIONS: [RegExp, string][] = [
  [/\bvar\s*<\s*storage\b/g, 'maxStorageBuffersPerShaderStage'],
  [/\bvar\s*<\s*uniform\b/g, 'maxUniformBuffersPerShaderStage'],
  [/\bvar\s+\w+\s*:\s*texture_storage_/g, 'maxStorageTexturesPerShaderStage'],
  [/\bvar\s+\w+\s*:\s*texture_(?!storage_)/g, 'maxSampledTexturesPerShaderStage'],
  [/\bvar\s+\w+\s*:\s*sampler/g, 'maxSamplersPerShaderStage'],
];

/** How a pipeline uses the module. `bindings` is set when its layout comes from the code. */
interface Stage {
  constants: Record<string, number> | undefined;
  bindings: boolean;
}

/** A product of literals and named constants; NaN for anything else. */
function evaluate(expression: string, names: Map<string, string>, depth = 0): number {
  return expression.split('*').reduce((product, part) => {
    const term = part.trim();
    const named = depth < 8 ? names.get(term) : undefined;
    return (
      product * (named === undefined ? Number(term.replace(/[ui]$/, '') || NaN) : evaluate(named, names, depth + 1))
    );
  }, 1);
}

/** The size of a scalar, a vector or a fixed array of those; NaN for anything else. */
function bytesOf(type: string, names: Map<string, string>): number {
  const array = /^array\s*<(.*),([^,<>]+)>$/s.exec(type.trim());
  if (array) return bytesOf(array[1]!, names) * evaluate(array[2]!, names);
  const scalar = /f16|^vec\dh/.test(type.trim()) ? 2 : 4;
  const lanes = /^vec(\d)/.exec(type.trim())?.[1];
  if (lanes) return scalar * (lanes === '2' ? 2 : 4);
  return /^(atomic\b|[fiu]32$|f16$|bool$)/.test(type.trim()) ? scalar : NaN;
}

/** Reads the plain cases off the text of a shader. Whatever it cannot work out asks for nothing. */
export function scanWgsl(demands: Demands, source: string, stage: Stage | null): void {
  const code = source.replace(/\/\/.*|\/\*[\s\S]*?(\*\/|$)/g, '');
  for (const [, list = ''] of code.matchAll(/\benable\s([\w\s,]{1,200});/g)) {
    for (const name of list.split(',')) demands.feature(EXTENSIONS[name.trim()] ?? '');
  }
  if (!stage) return;

  const constants = code.matchAll(/\b(?:const|override)\s+(\w+)[^=;]{0,40}=([^;]{1,200});/g);
  const names = new Map([...constants].map(([, name = '', value = '']) => [name, value]));
  for (const [name, value] of Object.entries(stage.constants ?? {})) names.set(name, String(value));

  for (const [, list = ''] of code.matchAll(/@workgroup_size\s*\(([^)]{1,200})\)/g)) {
    const sizes = list
      .split(',')
      .filter((part) => part.trim())
      .map((part) => evaluate(part, names));
    sizes.forEach((size, axis) => demands.limit(`maxComputeWorkgroupSize${'XYZ'[axis]}`, size));
    demands.limit(
      'maxComputeInvocationsPerWorkgroup',
      sizes.reduce((product, size) => product * size, 1),
    );
  }
  const shared = [...code.matchAll(/\bvar\s*<\s*workgroup\s*>\s*\w+\s*:([^;]{1,200});/g)];
  const bytes = shared.map(([, type = '']) => Math.ceil(bytesOf(type, names) / 16) * 16 || 0);
  demands.limit(
    'maxComputeWorkgroupStorageSize',
    bytes.reduce((sum, size) => sum + size, 0),
  );

  if (!stage.bindings) return;
  for (const [pattern, limit] of DECLARATIONS) demands.limit(limit, code.match(pattern)?.length);
  for (const [, group] of code.matchAll(/@group\s*\(\s*(\d+)/g)) demands.limit('maxBindGroups', Number(group) + 1);
}
