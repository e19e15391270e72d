import type { DeadLetterDetail } from '#contract';
import { LongText } from '../../ui/LongText.js';
import { Time } from '../../ui/Time.js';

/** The error of each try. Only the last stack starts open, since the others are often the same. */
export function TryErrors({ errors }: Pick<DeadLetterDetail, 'errors'>) {
  if (errors.length === 0) return null;
  return (
    <>
      <h3>Each try</h3>
      <ol className="try-errors" aria-label="Each try">
        {errors.map((error, index) => (
          <li key={error.try} className="stack tight">
            <span>
              <strong>Try {error.try}</strong>, <Time at={error.at} />
            </span>
            <LongText name={`try-${error.try}`} text={error.message} />
            {error.stack && (
              <details open={index === errors.length - 1}>
                <summary>Stack</summary>
                <pre className="mono small">{error.stack}</pre>
              </details>
            )}
          </li>
        ))}
      </ol>
    </>
  );
}
