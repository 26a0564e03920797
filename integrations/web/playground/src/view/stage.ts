// The camera, the light and the sky.

import { BackSide, Box3, Box3Helper, BufferAttribute, Color, DirectionalLight, Fog, Group } from "three";
import { HemisphereLight, Mesh, MeshBasicMaterial, PerspectiveCamera, Raycaster, Scene } from "three";
import { SphereGeometry, Vector2, Vector3, WebGLRenderer } from "three";
import type { Box, Vec2 } from "voxstamp";
import { ahead, type Place } from "../place.ts";

const [ZENITH, HORIZON, ROCK] = [new Color("#5b9be0"), new Color("#cfe2f1"), new Color("#17191d")];
const TOWARDS_SUN = new Vector3(0.62, 0.72, 0.3).normalize();
/** Shadows fall within this distance of a point ahead of the eye. */
const SHADOWED = 208;
/** That point and the scene's origin move in steps of this. */
const STEP = 32;

/** How a frame is drawn. */
export interface Look {
  /** How far the land reaches. */
  reach: number;
  hasShadows: boolean;
  /** Whether the eye is within rock, where there is no sky. */
  isBuried: boolean;
}

function makeSky(): Mesh {
  const geometry = new SphereGeometry(1, 16, 48);
  const positions = geometry.getAttribute("position");
  const colors = new BufferAttribute(new Float32Array(3 * positions.count), 3);
  for (let index = 0; index < positions.count; index++) {
    const { r, g, b } = HORIZON.clone().lerp(ZENITH, Math.min(1, 1.4 * Math.max(positions.getY(index), 0) ** 0.6));
    colors.setXYZ(index, r, g, b);
  }
  const material = new MeshBasicMaterial({ vertexColors: true, side: BackSide, fog: false, depthWrite: false });
  return Object.assign(new Mesh(geometry.setAttribute("color", colors), material), { renderOrder: -1 });
}

export class Stage {
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  readonly #fog = new Fog(HORIZON);
  /** All that has a place in the world. It is shifted to keep the eye near the origin, where floats are exact. */
  readonly #world = new Group();
  readonly #camera = new PerspectiveCamera();
  readonly #sun = new DirectionalLight("#fff1d8", 2.3);
  readonly #sky = makeSky();
  readonly #outline = new Box3Helper(new Box3(), "#fff");
  #areShadowsStale = true;

  /** It throws if the browser has no WebGL 2. */
  constructor(canvas: HTMLCanvasElement, land: Group) {
    this.#renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    Object.assign(this.#renderer.shadowMap, { enabled: true, autoUpdate: false });
    const { shadow } = this.#sun;
    const [left, right] = [-SHADOWED, SHADOWED];
    Object.assign(shadow.camera, { left, right, bottom: left, top: right, near: -600, far: 600 });
    Object.assign(shadow, { bias: -0.0001, normalBias: 0.25, intensity: 0.85 }).mapSize.setScalar(2048);
    this.#outline.visible = false;
    this.#scene.fog = this.#fog;
    this.#world.add(land, this.#outline);
    const skylight = new HemisphereLight("#d6e6ff", "#a89a84", 1.55);
    this.#scene.add(this.#world, this.#sky, skylight, this.#sun, this.#sun.target);
  }

  /** Notes that the land has changed. */
  spoilShadows(): void {
    this.#areShadowsStale = true;
  }

  /** Draws the edges of a box from now on, or of none. */
  outline(box: Box | undefined): void {
    this.#outline.visible = box !== undefined;
    if (!box) return;
    const min = new Vector3(...box.min);
    this.#outline.box.set(min, new Vector3(...box.size).add(min)).expandByScalar(0.03);
  }

  /** The ray through a point of the last frame, whose coordinates run from −1 to 1. */
  ray([x, y]: Vec2): Raycaster {
    const ray = new Raycaster();
    ray.setFromCamera(new Vector2(x, y), this.#camera);
    return ray;
  }

  draw(place: Place, { reach, hasShadows, isBuried }: Look): void {
    const [renderer, camera] = [this.#renderer, this.#camera];
    const { clientWidth: width, clientHeight: height } = renderer.domElement;
    const size = new Vector2(width, height).multiplyScalar(Math.min(devicePixelRatio, 2)).round();
    if (size.x === 0 || size.y === 0) return;
    if (!size.equals(renderer.getSize(new Vector2()))) renderer.setSize(size.x, size.y, false);

    const [x, z] = ahead(place, SHADOWED / 2);
    const shift = new Vector3(x, place.eye[1], z).divideScalar(-STEP).round().multiplyScalar(STEP);
    renderer.shadowMap.needsUpdate = this.#areShadowsStale || !shift.equals(this.#world.position);
    this.#areShadowsStale = !hasShadows;
    this.#world.position.copy(shift);
    this.#sun.position.copy(TOWARDS_SUN);
    this.#sun.castShadow = hasShadows;

    camera.position.set(...place.eye).add(shift);
    camera.rotation.set(place.pitch, place.yaw, 0, "YXZ");
    Object.assign(camera, { aspect: width / height, fov: width > height ? 58 : 70, near: 0.15, far: 2 * reach });
    camera.updateProjectionMatrix();
    this.#sky.position.copy(camera.position);
    this.#sky.scale.setScalar(reach);
    this.#sky.visible = !isBuried;
    Object.assign(this.#fog, { near: isBuried ? 0 : 0.15 * reach, far: isBuried ? 160 : 0.9 * reach });
    renderer.setClearColor(this.#fog.color.copy(isBuried ? ROCK : HORIZON));
    renderer.render(this.#scene, camera);
  }
}
