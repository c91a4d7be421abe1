import { typeName } from '../../report/type-name';
import type { Call } from '../model/call';
import { shaderCodeOf } from '../model/descriptors';
import { link } from '../model/failure';
import { Tracked } from '../model/objects';
import { Map, stringify } from '../platform/builtins';
import { hash } from '../platform/hash';
import { memoize } from '../platform/per-object';
import type { Rule } from './engine/rule';

const FRAMES = 30;
/** A page may submit in more than one task for each picture, so a few frames may lie between two repeats. */
const LONGEST_GAP = 4;
/** Of one frame's modules and pipelines, so many are compared. */
const COMPARED = 8;

/** How many frames in a row have made the same thing. */
interface Streak {
  frames: number;
  latest: number;
  /** The latest call that had a stack. */
  call: Call;
}

/** The same for objects that were made in the same way, whatever their labels. */
const likenessOf = memoize((object: Tracked): string => {
  const { type, created, device, number } = object;
  if (!created || type === 'GPUDevice') return `${type} ${number}`;
  if (type === 'GPUShaderModule') return `${device?.tracked.number} ${hash(shaderCodeOf(object))}`;
  const plain = (key: string, value: unknown): unknown =>
    value instanceof Tracked ? likenessOf(value) : key === 'label' ? undefined : value;
  return type + hash(stringify([created.target, created.args], plain));
});

export const rule: Rule = {
  meta: {
    id: 'remade-every-frame',
    finds: `The same pipeline or shader module, made in ${FRAMES} frames in a row`,
    locatedAt: 'The creation',
  },
  create(context) {
    const streaks = new Map<string, Streak>();
    return {
      onTurnover({ frame, made }) {
        const objects = made.filter(({ type }) => type !== 'GPUBuffer' && type !== 'GPUTexture');
        if (objects.length === 0) return;
        for (const [likeness, { latest }] of streaks) if (frame - latest > LONGEST_GAP) streaks.delete(likeness);
        const due = new Map<Tracked, Call>();
        for (const object of objects.slice(0, COMPARED)) {
          const call = object.created!;
          const streak = streaks.get(likenessOf(object)) ?? { frames: 0, latest: 0, call };
          if (streak.latest === frame) continue;
          streaks.set(likenessOf(object), {
            frames: streak.frames + 1,
            latest: frame,
            call: call.trace ? call : streak.call,
          });
          if (streak.frames + 1 === FRAMES) due.set(object, call.trace ? call : streak.call);
        }
        for (const [object, call] of due) {
          // A module that is made again for a pipeline that is made again is part of that one mistake.
          if ([...due.keys()].some(({ created }) => created!.operands.includes(object))) continue;
          const modules = object.created!.operands.filter((each) => due.has(each));
          context.report({
            call,
            message: `The same ${typeName(object.type)} has been made in each of ${FRAMES} frames. Each time, the browser has to compile it or look it up.`,
            fix: 'Create it once, outside the frame loop, and keep it.',
            links: modules.flatMap((module) => link('also made again by', due.get(module), module)),
            unless: () => false,
          });
        }
      },
    };
  },
};
