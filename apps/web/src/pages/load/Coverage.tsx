import { OUTCOMES, type Coverage as EtlCoverage, type Media } from '#contract';
import { formatCount } from '../../format/numbers.js';
import { sentenceCase } from '../../format/text.js';
import { useCoverage } from '../../queries/media.js';
import { Card } from '../../ui/Card.js';
import { Loaded } from '../../ui/States.js';
import { ContentsLink } from './ContentsLink.js';
import './coverage.css';

const LOAD_QUEUE = 'load';
const SHARES = { done: 'good', failed: 'warning', skipped: 'quiet' } as const;

function Figure({ row, outcome }: { row: EtlCoverage; outcome: (typeof OUTCOMES)[number] }) {
  const { etl, queue, [outcome]: count } = row;
  if (count === 0) return <span className="muted">0</span>;
  // A file that Load never read is in no catalog, and only its omission names it.
  const isUnread = queue === LOAD_QUEUE && outcome === 'failed';
  return (
    <ContentsLink
      query={isUnread ? { show: 'omissions', etl, queue } : { etl, queue, outcome }}
      label={`${etl}: ${formatCount(count)} ${outcome}`}
    >
      {formatCount(count)}
    </ContentsLink>
  );
}

function Row({ row }: { row: EtlCoverage }) {
  return (
    <tr>
      <th scope="row">
        {row.etl}{' '}
        {!row.proved && (
          <span
            className="badge weak-grounds"
            title="It gave no receipts, so this rests on the message counts"
          >
            Presumed
          </span>
        )}
      </th>
      <td className="coverage-share">
        <div className="coverage-bar" aria-hidden>
          {(['done', 'failed', 'skipped'] as const).map(
            (outcome) =>
              row[outcome] > 0 && (
                <span
                  key={outcome}
                  data-tone={outcome === 'done' && !row.proved ? 'quiet' : SHARES[outcome]}
                  style={{ width: `${(100 * row[outcome]) / row.due}%` }}
                />
              ),
          )}
        </div>
      </td>
      {OUTCOMES.map((outcome) => (
        <td
          key={outcome}
          className="figure"
          data-tone={outcome === 'failed' && row.failed > 0 ? 'warning' : undefined}
        >
          <Figure row={row} outcome={outcome} />
        </td>
      ))}
    </tr>
  );
}

export function Coverage({ media }: { media: Media }) {
  return (
    <Card title="Coverage" note="in files">
      <Loaded from={useCoverage(media.id)}>
        {({ items }) =>
          items.length === 0 ? (
            <p className="muted coverage-none">
              There are no files to count: Les’s own Load ETL has read none of this media.
            </p>
          ) : (
            <div className="coverage" tabIndex={0} role="group" aria-label="Files by ETL">
              <table>
                <thead>
                  <tr>
                    <th scope="col">ETL</th>
                    <td className="coverage-share" />
                    {OUTCOMES.map((outcome) => (
                      <th key={outcome} scope="col" className="figure">
                        {sentenceCase(outcome)}
                      </th>
                    ))}
                  </tr>
                </thead>
                <tbody>
                  {items.map((row) => (
                    <Row key={row.queue} row={row} />
                  ))}
                </tbody>
              </table>
            </div>
          )
        }
      </Loaded>
    </Card>
  );
}
