/** Runs in the page's world of every document, before its first script. */
import { acceptChannel } from '../src/transport/page-channel';

acceptChannel(() => undefined);
