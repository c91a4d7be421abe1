/** What all advice about a buffer's data has in common. */
import type { TypeLayout } from '../../report/types';
import type { Call } from '../model/call';
import { link, type Declaration, type Link } from '../model/failure';
import type { BoundData } from './bound-data';
import type { BufferWrite } from './buffer-write';
import { tableOf } from './data-table';
import type { Field } from './fields';

interface AboutData {
  call: Call;
  topic: string;
  declarations: Declaration[];
  links: Link[];
  layout: () => TypeLayout;
}

/** It is located at the write. `wrong` are the fields to mark, of which the first is the one that the message names. */
export function aboutData(data: BoundData, write: BufferWrite, wrong: Field[], dataEnd?: number): AboutData {
  const { buffer, call } = data.use;
  const field = wrong[0]!;
  return {
    call: write.call,
    topic: field.member?.name ?? data.slot.binding.name,
    declarations: [data.declarationOf(field)],
    links: [...link('read by', call), ...link('created by', buffer.created, buffer)],
    layout: () => tableOf(data, wrong, dataEnd),
  };
}
