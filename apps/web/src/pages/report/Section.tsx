import type { ReactNode } from 'react';

interface Props<Row> {
  title: string;
  /** A few quiet words after the title. */
  note?: string;
  rows: Row[];
  columns: Record<string, (row: Row) => ReactNode>;
  empty?: string;
  numeric?: string[];
  /** Columns that stay on one line. */
  tight?: string[];
}

/** Every row is drawn, since a table that draws only what is in view would print only that. */
export function Section<Row>({ title, note, rows, columns, empty, numeric, tight }: Props<Row>) {
  const classOf = (name: string) =>
    numeric?.includes(name) ? 'numeric' : tight?.includes(name) ? 'tight' : undefined;
  return (
    <section>
      <h3>
        {title} {note && <span className="muted">{note}</span>}
      </h3>
      {rows.length === 0 ? (
        <p className="muted">{empty}</p>
      ) : (
        <div className="report-table" tabIndex={0} role="group" aria-label={title}>
          <table>
            <thead>
              <tr>
                {Object.keys(columns).map((name) => (
                  <th key={name} scope="col" className={classOf(name)}>
                    {name}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.map((row, index) => (
                <tr key={index}>
                  {Object.entries(columns).map(([name, cell]) => (
                    <td key={name} className={classOf(name)}>
                      {cell(row)}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </section>
  );
}
