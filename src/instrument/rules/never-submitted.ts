import { nameOf } from '../contents/names';
import { resourceOf, type Use } from '../contents/uses';
import type { Call } from '../model/call';
import { guiltyLink, link } from '../model/failure';
import type { Tracked } from '../model/objects';
import { Map } from '../platform/builtins';
import type { Trace } from '../platform/trace';
import type { Rule } from './engine/rule';

const STACKS_KEPT = 16;
const FIX = 'Pass the command buffer to device.queue.submit([…]). finish() alone runs nothing.';

export const rule: Rule = {
  meta: {
    id: 'never-submitted',
    finds:
      'A finished command buffer that is not submitted, although it draws to the canvas or the page goes on to read its result',
    locatedAt: 'The `finish`',
  },
  create(context) {
    /** By the resource that it would write. A page may also keep a command buffer for later, or only test it for errors. */
    const unsubmitted = new Map<Tracked, { finish: Call; writer: Call }>();

    /** Those of the latest command buffers that were submitted. */
    let submittedStacks: Trace[] = [];

    /** A line whose other command buffers are submitted has dropped this one on purpose, or has recorded it ahead. */
    const isUsuallySubmitted = ({ trace }: Call): boolean =>
      trace !== null && submittedStacks.some((other) => other.format().isSameCallSite(trace.format()));

    function advise(resource: Tracked, consequence: string, reader?: Call): void {
      const found = unsubmitted.get(resource);
      if (!found) return;
      const { finish, writer } = found;
      unsubmitted.delete(resource);
      context.report({
        call: finish,
        message: `This command buffer has not been submitted, so ${consequence}.`,
        fix: FIX,
        links: [...guiltyLink('result read by', reader, resource), ...link('would be written by', writer, resource)],
        onceCured: 'For some time this command buffer had not been submitted, although the page went on as if it had.',
        unless: () => finish.result!.events !== null || isUsuallySubmitted(finish),
      });
    }

    const noteRead = (resource: Tracked, reader: Call): void =>
      advise(resource, `${reader.method.key}() gets ${nameOf(resource)} without its result`, reader);

    function onUse(use: Use): void {
      if (unsubmitted.size === 0) return;
      const resource = resourceOf(use);
      if (use.writes) unsubmitted.delete(resource);
      else if (use.as !== 'binding' || use.slot) noteRead(resource, use.call);
    }

    return {
      onUnsubmitted({ finish, uses }) {
        for (const use of uses) if (use.writes) unsubmitted.set(resourceOf(use), { finish, writer: use.call });
      },
      onBufferUse: onUse,
      onTextureUse: onUse,
      onMap: (call) => noteRead(call.target!, call),
      onFrame({ timeline }) {
        const submitted = timeline.flatMap(({ kind, call }) => (kind === 'submit' ? call.operands : []));
        const stacks = submitted.flatMap(({ created }) => created?.trace ?? []);
        submittedStacks = [...submittedStacks, ...stacks].slice(-STACKS_KEPT);
        for (const resource of unsubmitted.keys())
          if (resource.fromCanvas) advise(resource, 'what it draws does not reach the canvas');
      },
      onGap() {
        unsubmitted.clear();
        for (const trace of submittedStacks) trace.keep();
      },
    };
  },
};
