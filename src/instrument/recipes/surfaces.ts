/** The steps of a recipe for what comes from outside WebGPU: canvases, images and videos. All of them stay blank. */
import type { Step } from '../../protocol/recipe';
import { memberOf } from '../../protocol/recipe-steps';
import type { Call } from '../model/call';
import type { Tracked } from '../model/objects';
import type { Picture } from '../model/snapshot';
import { Map, Math } from '../platform/builtins';
import { NoRecipe, type Writer } from './draft';

/** Less than the time between any two calls. */
const AN_INSTANT = 0.0005;
/** Only the oldest textures that can expire are guessed to have done so. */
const MOST_GUESSED = 2;

export class Surfaces {
  private readonly contexts = new Map<Tracked, { step: Step; textures: number }>();
  /** The steps that made a canvas texture or an external texture. */
  private readonly expiring: { texture: Tracked; step: Step }[] = [];

  constructor(private readonly writer: Writer) {}

  /** `isImported` if it becomes an external texture. */
  addPicture({ text, facts: { width, height, state } }: Picture, isImported: boolean, time: number): Step {
    const { draft } = this.writer;
    const call = !isImported ? 'bitmap' : text === 'HTMLVideoElement' ? 'video' : 'video-frame';
    if (state !== 'closed' && width * height === 0) throw new NoRecipe('it needs an image or a video that is empty');
    // A video takes a while to start, which no canvas texture would outlast.
    const step = draft.add(call === 'video' ? 0 : time, { call, args: [width || 1, height || 1] });
    if (state === 'closed') draft.add(time, { call: 'close', on: step.id, args: [], with: step.id });
    return step;
  }

  contextOf(context: Tracked): Step {
    if (!this.contexts.has(context)) {
      const step = this.writer.draft.add(0, { call: 'canvas', args: context.canvasSize ?? [1, 1] });
      this.contexts.set(context, { step, textures: 0 });
    }
    return this.contexts.get(context)!.step;
  }

  /** Before a getCurrentTexture(): has the canvas give a new texture, of the size that the page got. */
  prepareTexture({ target, result, time }: Call): void {
    const canvas = this.contexts.get(target!)!;
    const { id, args } = canvas.step;
    const size = result?.canvasDescriptor?.size as number[] | undefined;
    // Setting a canvas's size ends its present texture, even if the size stays the same.
    if (size && (canvas.textures++ > 0 || size.some((side, axis) => side !== args[axis])))
      this.writer.draft.add(time, { call: 'resize', on: id, args: size, with: id });
  }

  noteCall({ method, result }: Call, step: Step): void {
    if (result && (method.spec.role === 'current-texture' || result.type === 'GPUExternalTexture'))
      this.expiring.push({ texture: result, step });
  }

  /**
   * Adds a variant for each texture that may have expired before one of these times. A pause has no message to check a
   * guess against. So it has `hasExpired` to ask, and gets variants only if a single texture is in doubt.
   */
  addExpiries(encoded: number, failed: number, hasExpired?: (texture: Tracked) => boolean | undefined): void {
    const { draft } = this.writer;
    const all = this.expiring.sort((a, b) => draft.timeOf(a.step) - draft.timeOf(b.step));
    const states = all.map(({ texture }) => hasExpired?.(texture));
    const suspects = all.filter((_, at) => states[at] === (states.includes(true) || undefined));
    if (hasExpired && suspects.length > 1) return;
    let variant = 0;
    for (const suspect of suspects.slice(0, MOST_GUESSED)) {
      const { step } = suspect;
      // The wait comes before the next texture is obtained, which would expire too.
      const younger = all[all.indexOf(suspect) + 1];
      const latest = younger ? Math.min(failed, draft.timeOf(younger.step)) : failed;
      for (const time of encoded < latest ? [encoded, latest] : [latest]) {
        const when = Math.max(time - AN_INSTANT, draft.timeOf(step));
        draft.add(when, { ...this.expiryOf(step), args: [], with: step.id, variant: ++variant });
      }
    }
  }

  private expiryOf({ on, args }: Step): Pick<Step, 'call' | 'on'> {
    const source = (memberOf(args[0], 'source') as { step?: number } | undefined)?.step;
    if (source === undefined) return { call: 'next-frame', on };
    return { call: this.writer.draft.stepWith(source).call === 'video' ? 'next-video-frame' : 'close', on: source };
  }
}
