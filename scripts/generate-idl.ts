/** `npm run generate`: rewrites the recorder's tables of WebGPU dictionaries and methods from the published IDL. */
import { writeFile } from 'node:fs/promises';
import { idlTables, TABLES_PATH } from './idl-tables';

await writeFile(TABLES_PATH, await idlTables());
