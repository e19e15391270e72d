export function Brand() {
  return (
    <span className="brand">
      <img src="favicon.svg" alt="" />
      Les
    </span>
  );
}
