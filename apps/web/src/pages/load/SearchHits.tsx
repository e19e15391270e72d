import { FileSearch } from 'lucide-react';
import { formatBytes } from '#base';
import type { SearchHit } from '#contract';
import { FileLink, useOpenFile } from '../../domain/media/FileLink.js';
import { useSearchHits } from '../../queries/files.js';
import { Empty } from '../../ui/States.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import type { Column } from '../../ui/table/columns.js';

function Excerpt({ text, words }: { text: string; words: string }) {
  // Letters and digits only, so nothing that was typed can act as part of the pattern.
  const sought = words.match(/[\p{L}\p{N}]+/gu);
  const parts = sought ? text.split(new RegExp(`(${sought.join('|')})`, 'iu')) : [text];
  return (
    <>{parts.map((part, index) => (index % 2 === 1 ? <mark key={index}>{part}</mark> : part))}</>
  );
}

export function SearchHits({ id, words }: { id: string; words: string }) {
  const columns: Column<SearchHit>[] = [
    {
      title: 'File',
      width: 14,
      grows: true,
      cell: (hit) => (
        <>
          <FileLink mediaId={id} file={hit} className="link name clip" />
          <span className="clip small muted">
            <Excerpt text={hit.excerpt ?? ''} words={words} />
          </span>
        </>
      ),
    },
    { title: 'Size', width: 6, numeric: true, cell: (hit) => formatBytes(hit.size) },
  ];
  return (
    <PagedTable
      label="Files that hold the words"
      list={useSearchHits(id, words)}
      columns={columns}
      rowKey={(hit) => hit.id}
      rowHeight={3.25}
      onOpen={useOpenFile(id)}
      empty={
        <Empty icon={FileSearch} title="No file holds all of these words">
          A text file can be found once Index has read it.
        </Empty>
      }
    />
  );
}
