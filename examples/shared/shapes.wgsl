// Lines, triangles and ellipsoids. Each is a quad, and the fragment shader cuts the exact outline from it.
//
//   kind        a       b           c           depth
//   line        from    to          radius, 0
//   triangle    corner  corner      corner
//   ellipsoid   centre  L00, L10    0, L11      L20, L21, L22

const LINE = 0.0;
const TRIANGLE = 1.0;

struct Shape {
  @location(0) color: vec4f,
  @location(1) canvas_a: vec4f,
  @location(2) b_c: vec4f,
  @location(3) depth_kind: vec4f,
}

struct Fragment {
  @builtin(position) position: vec4f,
  // For a line, pixels along and across it from its middle; for an ellipsoid, a point of the unit disc.
  @location(0) local: vec2f,
  @location(1) @interpolate(flat) color: vec4f,
  // For a line, its half length and radius; for an ellipsoid, b and c.
  @location(2) @interpolate(flat) extent: vec4f,
  @location(3) @interpolate(flat) depth_kind: vec4f,
}

@vertex
fn place(@builtin(vertex_index) index: u32, shape: Shape) -> Fragment {
  let a = shape.canvas_a.zw;
  let b = shape.b_c.xy;
  let c = shape.b_c.zw;
  var local = 2.0 * vec2f(f32(index & 1u), f32(index >> 1u)) - 1.0;
  var extent = shape.b_c;
  var pixel: vec2f;
  if (shape.depth_kind.w == LINE) {
    let span = distance(a, b);
    let along = select(vec2f(1.0, 0.0), (b - a) / max(span, 1e-3), span > 1e-3);
    extent = vec4f(span / 2.0, c.x, 0.0, 0.0);
    // One pixel more leaves room for the soft edge.
    local *= vec2f(span / 2.0, 0.0) + c.x + 1.0;
    pixel = (a + b) / 2.0 + local.x * along + local.y * vec2f(-along.y, along.x);
  } else if (shape.depth_kind.w == TRIANGLE) {
    pixel = select(select(c, b, index == 1u), a, index == 0u);
  } else {
    pixel = a + local.x * b + local.y * c;
  }
  let clip = (2.0 * pixel / shape.canvas_a.xy - 1.0) * vec2f(1.0, -1.0);
  return Fragment(vec4f(clip, 0.0, 1.0), local, shape.color, extent, shape.depth_kind);
}

// The visible point over `disc` is L u, with u on the unit sphere, and its normal n solves Lᵀ n = u.
fn ellipsoid_normal(disc: vec2f, front: vec4f, depth: vec3f) -> vec3f {
  let z = sqrt(max(1e-6, 1.0 - dot(disc, disc))) / depth.z;
  let y = (disc.y - depth.y * z) / front.w;
  let x = (disc.x - front.y * y - depth.x * z) / front.x;
  return normalize(vec3f(x, y, z));
}

@fragment
fn shade(in: Fragment) -> @location(0) vec4f {
  let radius = length(in.local);
  let softness = max(fwidth(radius), 1e-6);
  let pixel_size = length(dpdx(in.local));
  var color = in.color;
  if (in.depth_kind.w == LINE) {
    let outside = length(vec2f(max(abs(in.local.x) - in.extent.x, 0.0), in.local.y)) - in.extent.y;
    color.a *= saturate(0.5 - outside / pixel_size);
  } else if (in.depth_kind.w != TRIANGLE) {
    // Like glass: denser where the surface turns away, with a highlight from the upper left.
    let normal = ellipsoid_normal(in.local, in.extent, in.depth_kind.xyz);
    let highlight = pow(max(dot(normal, vec3f(-0.36, -0.48, 0.8)), 1e-3), 12.0);
    let density = 0.7 + 1.3 * (1.0 - normal.z) * (1.0 - normal.z);
    color = vec4f(mix(color.rgb, vec3f(1.0), 0.8 * highlight), color.a * density);
    color.a = saturate(color.a) * saturate((1.0 - radius) / softness);
  }
  return vec4f(color.rgb * color.a, color.a);
}
