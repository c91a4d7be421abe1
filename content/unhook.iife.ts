/** Runs in the page's world of the documents of a site that is switched off, after the hook. */
import { unhookWhenOff } from '../src/page/unhook';

unhookWhenOff();
