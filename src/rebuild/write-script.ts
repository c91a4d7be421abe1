/** Writes a recipe as the JavaScript that a person would write. Whatever comes from the page is put in a string. */
import { flagNames } from '../instrument/spec/flags';
import { methodTable, type MethodSpec } from '../instrument/spec/methods';
import { overloadsOf, PLAIN, type Shape } from '../instrument/spec/shapes';
import type { OwnStep, Recipe, RecipeData, RecipeValue, Step } from '../protocol/recipe';
import { memberOf, stepsUsedBy } from '../protocol/recipe-steps';
import { isAwaitedAtOnce } from './play';

const LINE_WIDTH = 110;
const MOST_WORDS_IN_NAME = 4;

const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Escapes what would end a script element or change how HTML reads it, and what an editor would not show. */
const forScriptElement = (text: string): string =>
  text.replace(
    /<(?=\/|!--|script)|(?![\n\t])[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069\ufeff]/giu,
    escapeUnit,
  );

/** A text of several lines, such as a shader, keeps them. */
export function quote(text: string): string {
  if (text.includes('\n')) return `\`${forScriptElement(text.replace(/[\\`]|\$(?=\{)/g, '\\$&'))}\``;
  return `'${forScriptElement(text.replace(/[\\']/g, '\\$&'))}'`;
}

function writeData({ name, length, values }: RecipeData): string {
  if (values) return `new Uint32Array([${values.join(', ')}])`;
  return name === 'DataView' ? `new DataView(new ArrayBuffer(${length}))` : `new ${name}(${length})`;
}

function writeFlags(mask: number, namespace: string): string {
  const names = flagNames(mask, namespace).split(' | ');
  return names.map((name) => (name.startsWith('0x') ? name : `${namespace}.${name}`)).join(' | ');
}

/** On one line if they fit, and otherwise one item a line. */
function enclose([open, close]: [string, string], items: string[], indent: string): string {
  const line = items.join(', ');
  if (items.length === 0) return open.trim() + close.trim();
  if (!line.includes('\n') && indent.length + line.length <= LINE_WIDTH - 30) return open + line + close;
  return `${open.trim()}\n${items.map((item) => `${indent}  ${item},\n`).join('')}${indent}${close.trim()}`;
}

const TABLE = methodTable() as unknown as Record<string, Record<string, MethodSpec>>;

/** What a variable is called after, by the interface or the step that makes it. */
const NOUNS: Record<string, string> = {
  GPUCommandEncoder: 'encoder',
  GPUComputePassEncoder: 'pass',
  GPUComputePipeline: 'pipeline',
  GPURenderBundle: 'bundle',
  GPURenderBundleEncoder: 'bundleEncoder',
  GPURenderPassEncoder: 'pass',
  GPURenderPipeline: 'pipeline',
  GPUShaderModule: 'module',
  GPUTextureView: 'view',
  canvas: 'context',
  bitmap: 'image',
  'video-frame': 'videoFrame',
};

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** Such as `shadowMapTexture`. Every name ends in one of our nouns, so none is a keyword or a global that we use. */
function nameFor({ call, args }: Step): string {
  const [owner, key] = call.split('.') as [string, string?];
  const type = key ? (TABLE[owner]![key]!.creates ?? 'GPUAnswer') : owner;
  const noun = NOUNS[type] ?? type.replace(/^GPU(.)/, (_, first: string) => first.toLowerCase());
  const label = memberOf(args[0], 'label');
  const words = typeof label === 'string' ? (label.match(/[A-Z]?[a-z]{1,20}|[A-Z]{1,20}(?![a-z])/g) ?? []) : [];
  const start = words
    .slice(0, MOST_WORDS_IN_NAME)
    .map((word) => capitalised(word.toLowerCase()))
    .join('')
    .replace(new RegExp(`${capitalised(noun)}$`), '');
  return start ? start.charAt(0).toLowerCase() + start.slice(1) + capitalised(noun) : noun;
}

/** The functions that own steps call. Each is written only if it is used. */
const HELPERS = {
  newCanvas: `const newCanvas = (width, height) => Object.assign(document.createElement('canvas'), { width, height });`,
  blankPicture: `function blankPicture(width, height) {
  const picture = new OffscreenCanvas(width, height);
  picture.getContext('2d').fillRect(0, 0, 1, 1);
  return picture;
}`,
  playingVideo: `async function playingVideo(width, height) {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  setInterval(() => canvas.getContext('2d').fillRect(0, 0, width, height), 20);
  const video = Object.assign(document.createElement('video'), { muted: true, srcObject: canvas.captureStream() });
  await video.play();
  await new Promise((resolve) => video.requestVideoFrameCallback(resolve));
  return video;
}`,
  afterTwoFramesOf: `const afterTwoFramesOf = (video) =>
  new Promise((resolve) => video.requestVideoFrameCallback(() => video.requestVideoFrameCallback(resolve)));`,
  nextFrame: `const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));`,
};

const OWN_STEPS: Record<OwnStep, { uses?: keyof typeof HELPERS; write: (on: string, args: string[]) => string }> = {
  canvas: {
    uses: 'newCanvas',
    write: (_, args) => `document.body.appendChild(newCanvas(${args.join(', ')})).getContext('webgpu')`,
  },
  bitmap: { uses: 'blankPicture', write: (_, args) => `blankPicture(${args.join(', ')}).transferToImageBitmap()` },
  'video-frame': {
    uses: 'blankPicture',
    write: (_, args) => `new VideoFrame(blankPicture(${args.join(', ')}), { timestamp: 0 })`,
  },
  video: { uses: 'playingVideo', write: (_, args) => `await playingVideo(${args.join(', ')})` },
  'next-video-frame': { uses: 'afterTwoFramesOf', write: (on) => `await afterTwoFramesOf(${on})` },
  resize: { write: (on, [width, height]) => `Object.assign(${on}.canvas, { width: ${width}, height: ${height} })` },
  close: { write: (on) => `${on}.close()` },
  label: { write: (on, [label]) => `${on}.label = ${label}` },
  await: { write: (on) => `await ${on}` },
  'next-frame': { uses: 'nextFrame', write: () => 'await nextFrame()' },
};

class ScriptWriter {
  private readonly names = new Map<number, string>();
  private readonly taken = new Map<string, number>();
  private readonly helpers = new Set<string>();

  write({ steps }: Recipe, afterStep: (step: Step, name: string) => string[]): string {
    const used = new Set(steps.flatMap(stepsUsedBy));
    const lines = steps.flatMap((step) => {
      const expression = this.expressionOf(step);
      const isNamed =
        used.has(step.id) || step.call === 'GPUAdapter.requestDevice' || step.call.endsWith('ShaderModule');
      const name = isNamed ? this.declare(step) : '';
      const gap = /\.create\w+Encoder$/.test(step.call) ? [''] : [];
      return [...gap, `${name && `const ${name} = `}${expression};`, ...afterStep(step, name)];
    });
    return [...this.helpers, ...(this.helpers.size > 0 ? [''] : []), ...lines].join('\n');
  }

  private declare(step: Step): string {
    const base = nameFor(step);
    const count = (this.taken.get(base) ?? 0) + 1;
    const name = count > 1 ? `${base}${count}` : base;
    this.taken.set(base, count);
    this.names.set(step.id, name);
    return name;
  }

  private expressionOf(step: Step): string {
    const [owner, key] = step.call.split('.') as [string, string?];
    const on = step.on === undefined ? 'navigator.gpu' : this.names.get(step.on)!;
    const overloads = overloadsOf(owner, key ?? '');
    const parameters = overloads.find(({ length }) => step.args.length <= length) ?? [];
    const args = step.args.map((value, index) => this.valueOf(value, parameters[index]?.shape ?? PLAIN, ''));
    if (key)
      return `${isAwaitedAtOnce(step) ? 'await ' : ''}${on}${owner === 'GPUQueue' ? '.queue' : ''}.${key}(${args.join(', ')})`;
    const { uses, write } = OWN_STEPS[owner as OwnStep];
    if (uses) this.helpers.add(HELPERS[uses]);
    return write(on, args);
  }

  private valueOf(value: RecipeValue, shape: Shape, indent: string): string {
    if (typeof value === 'string') return quote(value);
    if (typeof value === 'number' && shape.flags && value > 0 && value === (value | 0))
      return writeFlags(value, shape.flags);
    if (typeof value !== 'object' || value === null) return String(value);
    const inner = `${indent}  `;
    if (Array.isArray(value)) {
      return enclose(
        ['[', ']'],
        value.map((item) => this.valueOf(item, shape.items ?? PLAIN, inner)),
        indent,
      );
    }
    if (value.type === 'literal') return value.text;
    if (value.type === 'result') return this.names.get(value.step)!;
    if (value.type === 'data') return writeData(value);
    const members = value.members.map(([key, item]) => {
      const written = this.valueOf(item, shape.dictionary?.members.get(key) ?? PLAIN, inner);
      if (!/^[a-z]\w*$/i.test(key)) return `[${quote(key)}]: ${written}`;
      return typeof item === 'object' && item !== null && 'step' in item && written === key
        ? key
        : `${key}: ${written}`;
    });
    return enclose(['{ ', ' }'], members, indent);
  }
}

/** `afterStep` gives further lines to follow a step, whose result is in the variable `name`. */
export const writeScript = (recipe: Recipe, afterStep: (step: Step, name: string) => string[]): string =>
  new ScriptWriter().write(recipe, afterStep);
