/** Rewrites the files that are derived from others. A unit test fails while one of them is out of date. */
import { writeFile } from 'node:fs/promises';
import { idlTables, TABLES_PATH } from './idl-tables';
import { RULES_PAGE, rulesPage } from './rule-table';

await writeFile(TABLES_PATH, await idlTables());
await writeFile(RULES_PAGE, await rulesPage());
