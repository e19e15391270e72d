import { pipeline } from 'node:stream/promises';
import { Option, type Command } from '@commander-js/extra-typings';
import { withLes } from '../client/action.js';
import { printLine } from '../process/terminal.js';
import { addSettings, CLIENT } from '../settings/index.js';

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description("print a load's report: its stages, timeouts, and what was not processed")
    .argument('<media>', "the media's name, its GUID, or the GUID's first 8 characters or more")
    .option('--json', 'print JSON (the default)')
    .addOption(new Option('--csv', 'print CSV').conflicts('json'));
  addSettings(command, CLIENT).action(
    withLes(async ({ les, routes }, media, { csv }) => {
      const { findMediaId } = await import('../client/media.js');
      const params = { id: await findMediaId(les, media) };
      const report = await les.open(csv ? routes.downloadReportCsv : routes.getReport, { params });

      // A file or a pipe gets the exact bytes; a terminal gets no control characters.
      if (process.stdout.isTTY) {
        const text = csv ? await report.text() : JSON.stringify(await report.json(), null, 2);
        for (const line of text.trimEnd().split(/\r?\n/)) printLine(line);
      } else {
        await pipeline(report.body ?? [], process.stdout, { end: false });
      }
    }),
  );
}
