import { writeFile } from 'node:fs/promises';
import { idlTables, TABLES_PATH } from './idl-tables';

await writeFile(TABLES_PATH, await idlTables());
