import { plural } from '#base';
import { listTables, vacuum } from './table-store.js';
import type { Task } from './task.js';

export async function optimizeDatabase(task: Task): Promise<string> {
  const all = await task.ask((sql) => listTables(task.bus, sql));
  const ours = all.filter((table) => table.ours);
  const total = ours.reduce((sum, table) => sum + table.bytes, 0);
  let tables = 0;
  let done = 0;
  for (const table of ours) {
    task.report(`Vacuuming ${table.name}`, done / total);
    if (await task.job.waitFor(vacuum(task.bus, table))) tables++;
    done += table.bytes;
  }
  task.figures.tables = tables;
  const others = all.length - ours.length;
  const passed = others ? ` Passed over ${plural(others, 'table')} that another role owns.` : '';
  return `Vacuumed and analyzed ${plural(tables, 'table')}.${passed}`;
}
