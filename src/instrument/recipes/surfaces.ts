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
  private readonly expiring: Step[] = [];

  constructor(private readonly writer: Writer) {}

  addPicture({ facts: { width, height, state } }: Picture, call: 'bitmap' | 'video-frame', time: number): Step {
    const { draft } = this.writer;
    if (state !== 'closed' && width * height === 0) throw new NoRecipe('it needs an image or a video that is empty');
    const step = draft.add(time, { call, args: [width || 1, height || 1] });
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
    if (result && (method.spec.role === 'current-texture' || result.type === 'GPUExternalTexture')) this.expiring.push(step);
  }

  /** Adds a variant for each texture that may have expired before one of these times. */
  addExpiries(encoded: number, failed: number): void {
    const { draft } = this.writer;
    const oldest = this.expiring.sort((a, b) => draft.timeOf(a) - draft.timeOf(b)).slice(0, MOST_GUESSED);
    let variant = 0;
    for (const texture of oldest) {
      const video = (memberOf(texture.args[0], 'source') as { step?: number } | undefined)?.step;
      for (const time of encoded < failed ? [encoded, failed] : [failed]) {
        const expiry = video === undefined ? { call: 'next-frame' } : { call: 'close', on: video };
        const when = Math.max(time - AN_INSTANT, draft.timeOf(texture));
        draft.add(when, { ...expiry, args: [], with: texture.id, variant: ++variant });
      }
    }
  }
}
