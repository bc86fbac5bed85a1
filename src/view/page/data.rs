//! The data of a page, as the types in `script/data.js` describe it.

use serde_json::{Value, json};

use super::super::diagram;
use super::super::history::{History, MAX_PROTOCOL, Space, milliseconds};
use super::pack::Pack;
use super::{Notice, Page};
use crate::trace::trip::{Pose, Route, Stripe, Trip};

const MAX_CELLS: u64 = 1 << 24;

pub fn pack(page: &Page) -> Pack {
    let (history, mut pack) = (&page.history, Pack::default());
    let (shown, too_large): (Vec<_>, Vec<_>) =
        history.spaces.iter().partition(|space| space.cell_count() <= MAX_CELLS);
    let omissions = too_large.iter().map(|space| Notice {
        is_error: false,
        text: format!("`{}` is not shown, since it has more than {MAX_CELLS} cells", space.name),
    });
    let notices: Vec<_> =
        page.notices.iter().map(|n| json!(n)).chain(omissions.map(|n| json!(n))).collect();
    let last_pose = page.trip.as_ref().and_then(|trip| trip.routes.first()?.poses.last());
    pack.index = json!({
        "title": page.title,
        "notices": notices,
        "end": milliseconds(last_pose.map_or(history.end, |pose| pose.time.max(history.end))),
        "protocol": { "limit": MAX_PROTOCOL, "end": history.protocol_end.map(milliseconds) },
        "figures": page.subject.iter().flat_map(|model| diagram::figures(model, 3.0)).collect::<Vec<_>>(),
        "components": history.components,
        "ports": history.ports,
        "messages": messages(history, &mut pack),
        "states": states(history, &mut pack),
        "spaces": shown.into_iter().map(|shown| space(shown, &mut pack)).collect::<Vec<_>>(),
        "palette": page.palette,
        "trip": page.trip.as_ref().map(|driven| trip(driven, &mut pack)),
    });
    pack
}

fn messages(history: &History, pack: &mut Pack) -> Value {
    let all = || history.messages.iter();
    json!({
        "time": pack.times(all().map(|message| message.time)),
        "kind": pack.bytes(all().map(|message| message.kind)),
        "from": pack.indices(all().map(|message| message.from)),
        "to": pack.indices(all().map(|message| message.to)),
        "port": pack.indices(all().map(|message| message.port)),
        "is_tuple": pack.bytes(all().map(|message| message.is_tuple.into())),
        "value": pack.reals(all().map(|message| message.value)),
        "tuples": pack.reals(history.tuples.iter().copied()),
    })
}

fn states(history: &History, pack: &mut Pack) -> Value {
    let all = || history.states.iter();
    json!({
        "names": history.state_names.list,
        "time": pack.times(all().map(|change| change.time)),
        "component": pack.indices(all().map(|change| change.component)),
        "state": pack.indices(all().map(|change| change.state)),
    })
}

fn space(space: &Space, pack: &mut Pack) -> Value {
    let initial: Vec<_> =
        space.initial.iter().map(|values| pack.reals(values.iter().copied())).collect();
    let layers = space.layers.iter().map(|layer| {
        let all = || layer.changes.iter();
        json!({
            "name": layer.name,
            "initial": initial.get(layer.element),
            "time": pack.times(all().map(|change| change.time)),
            "cell": pack.indices(all().map(|change| change.cell)),
            "value": pack.reals(all().map(|change| change.value)),
        })
    });
    json!({ "name": space.name, "shape": space.shape, "layers": layers.collect::<Vec<_>>() })
}

fn trip(trip: &Trip, pack: &mut Pack) -> Value {
    let walls: Vec<_> = trip.walls.iter().map(|[a, b]| [a.x, a.y, b.x, b.y]).collect();
    let stripe = |&Stripe { ends: [a, b], width }| [a.x, a.y, b.x, b.y, width];
    let stripes: Vec<_> = trip.stripes.iter().map(stripe).collect();
    let route = |route: &Route| {
        let (path, collisions) = (poses(&route.poses, pack), poses(&route.collisions, pack));
        json!({ "name": route.name, "path": path, "collisions": collisions })
    };
    let routes: Vec<_> = trip.routes.iter().map(route).collect();
    json!({ "radius": Trip::BODY_RADIUS, "walls": walls, "stripes": stripes, "routes": routes })
}

fn poses(poses: &[Pose], pack: &mut Pack) -> Value {
    json!({
        "time": pack.times(poses.iter().map(|pose| pose.time)),
        "x": pack.reals(poses.iter().map(|pose| pose.at.x)),
        "y": pack.reals(poses.iter().map(|pose| pose.at.y)),
        "heading": pack.reals(poses.iter().map(|pose| pose.heading)),
    })
}
