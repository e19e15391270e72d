import { pipeline } from 'node:stream/promises';
import { Option, type Command } from '@commander-js/extra-typings';
import { MEDIA_HELP, withLes } from '../client/action.js';
import { printLine } from '../process/terminal.js';
import { addSettings, CLIENT } from '../settings/index.js';

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description("print a load's report: its verdict, coverage, omissions and interventions")
    .argument('<media>', MEDIA_HELP)
    .option('--json', 'print JSON (the default for a file or a pipe)')
    .addOption(
      new Option('--text', 'print text (the default on a terminal)').conflicts(['json', 'csv']),
    )
    .addOption(new Option('--csv', 'print CSV').conflicts('json'));
  addSettings(command, CLIENT).action(
    withLes(async ({ les, routes }, media, { csv, json, text }) => {
      const { findMediaId } = await import('../client/media.js');
      const params = { id: await findMediaId(les, media) };
      if (text || (process.stdout.isTTY && !csv && !json)) {
        // Les has already made the names in it harmless.
        const { body } = await les.open(routes.downloadReportText, { params });
        return pipeline(body ?? [], process.stdout, { end: false });
      }
      const report = await les.open(csv ? routes.downloadReportCsv : routes.getReport, { params });

      // A file or a pipe gets the exact bytes; a terminal gets no control characters.
      if (process.stdout.isTTY) {
        const whole = csv ? await report.text() : JSON.stringify(await report.json(), null, 2);
        for (const line of whole.trimEnd().split(/\r?\n/)) printLine(line);
      } else {
        await pipeline(report.body ?? [], process.stdout, { end: false });
      }
    }),
  );
}
