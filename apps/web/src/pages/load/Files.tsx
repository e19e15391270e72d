import { File, FileArchive, FileSymlink, Folder, FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatBytes } from '#base';
import type { MediaFile } from '#contract';
import { cut } from '../../format/text.js';
import { useFiles } from '../../queries/files.js';
import { Badge } from '../../ui/Badge.js';
import { SearchBox } from '../../ui/SearchBox.js';
import { Empty, NoMatch } from '../../ui/States.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';
import { showFile } from './FileDialog.js';

function Path({ file }: { file: MediaFile }) {
  const Icon =
    file.kind === 'folder'
      ? Folder
      : file.kind === 'link'
        ? FileSymlink
        : file.hasChildren
          ? FileArchive
          : File;
  return (
    <div className="row">
      <Icon className="muted" />
      <button
        type="button"
        className="link clip"
        title={cut(file.path, 1000)}
        onClick={() => showFile(file)}
      >
        {cut(file.path, 300)}
      </button>
      {file.origin !== 'normal' && <Badge>{file.origin}</Badge>}
      {file.tags.slice(0, 2).map((tag) => (
        <Badge key={tag} tone="active">
          {cut(tag, 30)}
        </Badge>
      ))}
    </div>
  );
}

const COLUMNS: Column<MediaFile>[] = [
  {
    title: 'Path',
    width: 14,
    grows: true,
    value: (file) => file.path,
    cell: (file) => <Path file={file} />,
  },
  { title: 'Type', width: 7, drop: 1, value: (file) => file.type ?? file.kind },
  {
    title: 'MD5',
    width: 17,
    drop: 2,
    value: (file) => file.md5,
    cell: (file) => <code className="muted">{file.md5}</code>,
  },
  {
    title: 'Size',
    width: 6,
    numeric: true,
    value: (file) => file.size,
    cell: (file) => file.kind === 'file' && formatBytes(file.size),
  },
  exported('SHA-256', (file) => file.sha256),
  exported('Origin', (file) => file.origin),
  exported('Modified', (file) => file.modifiedAt),
  exported('Tags', (file) => file.tags.join(', ')),
  exported('Remark', (file) => file.remark),
  exported('Id', (file) => file.id),
];

const NO_FILTER = { path: '', origin: '' };
const ORIGINS = ['', 'normal', 'expanded', 'carved', 'associated'] as const;

export function Files({ id, tabs }: { id: string; tabs: ReactNode }) {
  const [url, change] = useUrlState(NO_FILTER);
  const origin = oneOf(ORIGINS, url.origin);
  const typed = url.path.trim();
  const list = useFiles(id, {
    ...(/^[0-9a-f]{32}$/i.test(typed) ? { md5: typed } : { search: typed }),
    origin: origin || undefined,
  });
  return (
    <>
      <div className="toolbar">
        {tabs}
        <SearchBox
          label="Part of a path, or an MD5"
          value={url.path}
          onChange={(path) => change({ path })}
        />
        <select
          className="input"
          aria-label="Origin"
          value={origin}
          onChange={(event) => change({ origin: event.target.value })}
        >
          {ORIGINS.map((value) => (
            <option key={value} value={value}>
              {value || 'Any origin'}
            </option>
          ))}
        </select>
        <span className="grow" />
        <ExportButton name="files" columns={COLUMNS} rows={list.all} />
      </div>
      <PagedTable
        label="Files"
        list={list}
        columns={COLUMNS}
        rowKey={(file) => file.id}
        rowHeight={2.25}
        onOpen={showFile}
        empty={
          typed || origin ? (
            <NoMatch what="file" clear={() => change(NO_FILTER)} />
          ) : (
            <Empty icon={FolderOpen} title="No files are in the catalog">
              Files are listed here once the built-in ETLs have recorded them.
            </Empty>
          )
        }
      />
    </>
  );
}
