import { startFrame } from '../calls/method';
import { probeWithSubmit } from '../pause/in-call';
import { inOrder } from '../pending';
import { noteSubmit } from '../platform/clock';
import { file } from '../problems/file';
import { store } from '../record/store';
import type { Behaviour } from './guard';

export const submit: Behaviour = {
  before: (context) => probeWithSubmit(context),
  after() {
    noteSubmit(startFrame);
    store().source.submits!++;
  },
  judged({ call, threw }, failure) {
    inOrder(() => {
      if (failure) file(failure);
      // After an exception, the command buffers can still be submitted.
      if (!threw) for (const buffer of call.operands) buffer.log?.release();
    });
  },
};
