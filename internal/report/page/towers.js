// Towers and their coverage, painted into map tiles. Panning then only moves
// pictures, however many towers are in view.

const EQUATOR_M = 40075016.686;
const ECCENTRICITY2 = 0.00669438;

class TowerTiles extends L.GridLayer {
  /**
   * @param {L.Map} map
   * @param {Scene} scene
   * @param {boolean} dots whether to paint the towers, or else their coverage
   * @param {L.GridLayerOptions} options
   */
  constructor(map, scene, dots, options) {
    // A scene's longitudes run past 180 rather than wrap round.
    super({ ...options, noWrap: true, minZoom: -20, maxZoom: 22, tileSize: 512, updateWhenZooming: false });
    this.dots = dots;
    // Dots shrink with their disks, where there are any.
    this.leastDot = scene.layers[0].hidden ? 2.5 : 0.8;
    this.style = scene.layers[dots ? 1 : 0];
    this.scaleAt = (/** @type {number} */ zoom) => map.getZoomScale(zoom, 0);
    // Each tower's x, y and radius in pixels at zoom 0.
    this.circles = new Float64Array(3 * scene.towers.length);
    scene.towers.forEach((tower, i) => {
      const p = map.project(tower.at, 0);
      const lat = (tower.at[0] * Math.PI) / 180;
      const perMetre = scene.flat ? 1 : (256 * Math.sqrt(1 - ECCENTRICITY2 * Math.sin(lat) ** 2)) / (EQUATOR_M * Math.cos(lat));
      this.circles.set([p.x, p.y, tower.r * perMetre], 3 * i);
    });
  }

  /** @param {L.Coords} coords */
  createTile(coords) {
    const size = this.getTileSize().x;
    const density = Math.min(2, window.devicePixelRatio);
    const tile = document.createElement("canvas");
    tile.width = tile.height = size * density;
    const pen = /** @type {CanvasRenderingContext2D} */ (tile.getContext("2d"));
    pen.scale(density, density);
    pen.fillStyle = this.style.color;
    const scale = this.scaleAt(coords.z);
    for (let i = 0; i < this.circles.length; i += 3) {
      const x = this.circles[i] * scale - coords.x * size;
      const y = this.circles[i + 1] * scale - coords.y * size;
      const reach = this.circles[i + 2] * scale;
      const r = this.dots ? Math.min(this.style.size + 0.5, Math.max(this.leastDot, Math.abs(reach) / 16)) : reach;
      if (r <= 0 || x + r < 0 || y + r < 0 || x - r > size || y - r > size) continue;
      if (Math.hypot(Math.max(x, size - x), Math.max(y, size - y)) <= r) {
        pen.fillRect(0, 0, size, size); // one disk covers the whole tile
        break;
      }
      pen.beginPath();
      pen.arc(x, y, r, 0, 2 * Math.PI);
      pen.fill();
    }
    return tile;
  }
}
