import { contentsOf } from '../contents/buffer-contents';
import { isSureToRun } from '../contents/uses';
import { guiltyLink, link } from '../model/failure';
import type { Rule } from './engine/rule';

const FEATURE = 'indirect-first-instance';

export const rule: Rule = {
  meta: {
    id: 'indirect-first-instance',
    finds: "An indirect draw whose `firstInstance` is not 0, on a device without `'indirect-first-instance'`",
    locatedAt: 'The draw',
  },
  create: (context) => ({
    onBufferUse({ as, call, buffer, end }) {
      const { device } = buffer;
      if (
        as !== 'indirect' ||
        !call.method.key.startsWith('draw') ||
        !device ||
        device.granted.features.includes(FEATURE)
      )
        return;
      // It is the last argument of both kinds of draw.
      const first = contentsOf(buffer).wordAt(end - 4);
      if (!first?.value || !isSureToRun(call)) return;
      const isOffered = device.offered?.features.includes(FEATURE) ?? true;
      context.report({
        call,
        message: `The indirect buffer has a firstInstance of ${first.value} at byte ${end - 4}, and the device lacks the feature '${FEATURE}'. WebGPU skips such a draw.`,
        fix: isOffered
          ? 'Ask for the feature in requestDevice(), after checking that the adapter has it. Or keep firstInstance at 0.'
          : 'This adapter does not offer the feature. Keep firstInstance at 0, and pass the offset in another way.',
        ...(isOffered && { snippet: `adapter.requestDevice({\n  requiredFeatures: ['${FEATURE}'],\n});` }),
        links: [
          ...guiltyLink('device requested by', device.tracked.created, device.tracked),
          ...link('written by', first.write.call, buffer),
        ],
      });
    },
  }),
};
