/** Whether a draw's colours can change its targets at all, and if that depends on the colours, for which it cannot. */
import { Array } from '../../platform/builtins';
import type { PipelineFacts } from './pipeline-facts';
import { numberOf } from './regions';
import { OWN } from './shader-text';
import type { ColourAttachment, Draw } from './work';

/** Known from the state alone, or else a WGSL expression on the fragment's colour. */
type Condition = boolean | string;

export type Blending =
  /** It has no target, or a writeMask of 0 for each, or blend factors that keep the target whatever is drawn. */
  | { kind: 'no-target' | 'write-mask' | 'factors' }
  /** The same, but only because of the blend constant. */
  | { kind: 'constant' }
  /** A fragment changes nothing if `unchanged` holds. `needsZeroAlpha` if only alpha 0 can do that. */
  | { kind: 'by-colour'; unchanged: string; needsZeroAlpha: boolean }
  | { kind: 'changes' };

const CHANNELS = ['r', 'g', 'b', 'a'] as const;
type Channel = (typeof CHANNELS)[number];

/** The name of the fragment shader's result in `unchanged`. */
export const RESULT = `${OWN}result`;

const either = (a: Condition, b: Condition): Condition =>
  a === true || b === true ? true : a === false ? b : b === false ? a : `(${a} || ${b})`;

function allOf(conditions: Condition[]): Condition {
  const open = conditions.filter((each) => each !== true);
  return open.includes(false) ? false : open.length === 0 || `(${open.join(' && ')})`;
}

export function blendConstantOf({ setBlendConstant }: Draw): number[] {
  const given = (setBlendConstant?.args[0] ?? [0, 0, 0, 0]) as Record<string, unknown>;
  return CHANNELS.map((name, index) => numberOf(Array.isArray(given) ? given[index] : given[name]));
}

/** When a channel of a fragment's colour has the value 0 or 1. */
type ColourIs = (channel: Channel, value: 0 | 1) => Condition;

/** It calls no built-in function, since a shader may declare one of the same name, as Babylon.js does with `saturate`. */
function colourAt({ fragment }: PipelineFacts, location: number, format: string): ColourIs {
  const [port, second] = fragment!.entryPoint.outputs.filter((each) => each.location === location);
  return (channel, value) => {
    if (port?.type.kind !== 'numbers' || second || CHANNELS.indexOf(channel) >= port.type.rows) return false;
    const path = [RESULT, port.name, port.type.rows > 1 ? channel : ''].filter((part) => part !== '');
    // For these formats, a colour is clamped before it is blended.
    const comparison = !format.includes('unorm') ? '==' : value === 0 ? '<=' : '>=';
    return `(${path.join('.')} ${comparison} ${value})`;
  };
}

/** When a blend factor has this value. `constant` is NaN to ask what holds for any blend constant. */
function factorIs(value: 0 | 1, factor: string, colourIs: ColourIs, channel: Channel, constant: number): Condition {
  if (factor.startsWith('one-minus-')) return factorIs(value ? 0 : 1, factor.slice(10), colourIs, channel, constant);
  if (factor === 'zero' || factor === 'one') return value === (factor === 'one' ? 1 : 0);
  if (factor === 'constant') return constant === value;
  if (factor === 'src') return colourIs(channel, value);
  if (factor === 'src-alpha') return colourIs('a', value);
  return factor === 'src-alpha-saturated' && channel !== 'a' && value === 0 && colourIs('a', 0);
}

function channelKept(blend: GPUBlendState, colourIs: ColourIs, channel: Channel, constant: number): Condition {
  const { operation, srcFactor, dstFactor } = channel === 'a' ? blend.alpha : blend.color;
  if (operation !== 'add' && operation !== 'reverse-subtract') return false;
  const addsNothing = either(factorIs(0, srcFactor!, colourIs, channel, constant), colourIs(channel, 0));
  return allOf([factorIs(1, dstFactor!, colourIs, channel, constant), addsNothing]);
}

/** The indexes of the channels that the format has and that the mask lets through. */
function channelsWritten({ format, writeMask }: GPUColorTargetState): number[] {
  const count = format.match(/[rgba](?=[gba]*\d)/g)?.length ?? 4;
  return [0, 1, 2, 3].filter((index) => index < count && writeMask! & (1 << index));
}

/** An opaque canvas shows the same whatever its alpha is. */
function ignoresAlpha(attachment: ColourAttachment | null | undefined): boolean {
  const { resource } = attachment?.resolveTarget ?? attachment?.target ?? {};
  const configuration = resource?.fromCanvas ? resource.created?.after?.args[0] : undefined;
  return !!configuration && (configuration as GPUCanvasConfiguration).alphaMode !== 'premultiplied';
}

export function blendingOf(draw: Draw, facts: PipelineFacts): Blending {
  const targets = (facts.descriptor.fragment?.targets ?? []).flatMap((state, location) =>
    state ? [{ state, location, channels: channelsWritten(state) }] : [],
  );
  if (targets.length === 0) return { kind: 'no-target' };
  const written = targets.filter(({ channels }) => channels.length > 0);
  if (written.length === 0) return { kind: 'write-mask' };
  if (written.some(({ state }) => !state.blend)) return { kind: 'changes' };

  const keptWith = (constant: number[]): Condition[][] =>
    written.map(({ state, location, channels }) =>
      channels
        .filter((index) => index < 3 || channels.length === 1 || !ignoresAlpha(draw.pass.colours[location]))
        .map((index) =>
          channelKept(state.blend!, colourAt(facts, location, state.format), CHANNELS[index]!, constant[index] ?? NaN),
        ),
    );
  if (allOf(keptWith([]).flat()) === true) {
    // Colour factors that keep the target, with alpha factors that do not, are a way to write only alpha.
    const keepsAlpha = ({ state, channels }: (typeof written)[number]): boolean =>
      !channels.includes(3) || channelKept(state.blend!, () => false, 'a', NaN) === true;
    return { kind: written.every(keepsAlpha) ? 'factors' : 'changes' };
  }
  const unchanged = allOf(keptWith(blendConstantOf(draw)).flat());
  if (unchanged === true) return { kind: 'constant' };
  if (unchanged === false) return { kind: 'changes' };
  const needsZeroAlpha = written.every(
    ({ state, channels }) => channels[0] !== 3 && state.blend!.color.dstFactor === 'one-minus-src-alpha',
  );
  return { kind: 'by-colour', unchanged, needsZeroAlpha };
}
