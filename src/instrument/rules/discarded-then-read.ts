import { nameOf } from '../contents/names';
import { PartNotes } from '../contents/part-notes';
import type { Attachment } from '../contents/texture-parts';
import type { TextureUse } from '../contents/uses';
import { guiltyLink } from '../model/failure';
import type { Rule } from './engine/rule';

const STORE_OP = { colour: 'storeOp', depth: 'depthStoreOp', stencil: 'stencilStoreOp' };

/** Discarding leaves zeros. That loses nothing if there were only zeros. */
const losesContents = ({ writers, loadOp, clearValue }: Attachment): boolean =>
  writers.length > 0 || (loadOp === 'clear' && clearValue.some((value) => value !== 0));

function needsContents(reader: TextureUse, discard: TextureUse): boolean {
  const { attachment } = reader;
  if (!attachment) return reader.as === 'copy' || reader.slot !== undefined;
  if (attachment.kind !== 'colour' && attachment.testers.length === 0) return false;
  // A pass that loads and then discards in every frame starts from zeros each time, and may rely on that.
  const isLikeReader = discard.attachment!.loadOp === 'load' && attachment.storeOp === 'discard';
  return !(isLikeReader && discard.call.time < reader.call.time);
}

export const rule: Rule = {
  meta: {
    id: 'discarded-then-read',
    finds:
      "An attachment with the store operation `'discard'` that is then loaded, sampled, copied or shown on the canvas",
    locatedAt: 'The pass that discards',
  },
  create(context) {
    const discarded = new PartNotes<TextureUse>();

    function advise({ call, attachment, part }: TextureUse, reader?: TextureUse): void {
      const { kind } = attachment!;
      const verb = reader?.attachment
        ? 'a later pass loads'
        : reader?.as === 'copy'
          ? 'a copy reads'
          : 'a shader reads';
      const effect = reader ? `${verb} it afterwards, and gets only zeros` : 'so the canvas shows nothing of it';
      context.report({
        call,
        message: `This pass discards the ${kind} in ${nameOf(part.texture)}, ${reader ? 'but ' : ''}${effect}.`,
        fix: `Set ${STORE_OP[kind]} to 'store'.`,
        topic: kind,
        links: guiltyLink('read by', reader?.call, part.texture),
      });
    }

    return {
      onTextureUse(use) {
        const { part, attachment } = use;
        for (const discard of use.reads ? discarded.find(part) : [])
          if (needsContents(use, discard)) advise(discard, use);
        if (use.writes) discarded.take(part);
        if (use.as === 'attachment' && attachment!.storeOp === 'discard' && losesContents(attachment!))
          discarded.add(part, use);
      },
      onFrame() {
        for (const discard of discarded.all()) {
          if (!discard.part.texture.fromCanvas) continue;
          discarded.take(discard.part);
          if (discard.attachment!.writers.length > 0) advise(discard);
        }
      },
      onGap: () => discarded.clear(),
    };
  },
};
