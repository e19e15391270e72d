export function App() {
  return <h1>Les</h1>;
}
