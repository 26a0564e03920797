//! A server and its clients, with slow links and stores that fail.

use std::collections::VecDeque;

use voxstamp::{Error, IVec3, stream::Edits};

use super::*;

const PLACES: [[i32; 3]; 4] = [[0; 3], [56, 0, 0], [-20, 0, 40], [-1_000_000, 0, 0]];

struct Client {
    streamer: Streamer,
    store: Moody,
    view: View,
    at: GridPos,
    is_online: bool,
    /// Messages on their way, to the server and from it.
    up: VecDeque<Vec<u8>>,
    down: VecDeque<Vec<u8>>,
}

struct Session {
    world: World,
    server: Streamer,
    store: Moody,
    clients: Vec<Client>,
    model: Model,
    failures: usize,
}

impl Session {
    fn new(seed: u64) -> Self {
        let (world, moody) =
            (world(seed), |n| Moody { dice: Some(Dice::new(seed + n)), ..Moody::default() });
        let client = |nth| {
            let small = View::new([2, 1, 1]).with_chunk_size(view().chunk_size());
            let view = if nth == 1 { small.with_full_detail(0) } else { view() };
            let (streamer, store) = (Streamer::new(&world, view).unwrap(), moody(nth));
            let (at, up, down) = Default::default();
            Client { streamer, store, view, at, is_online: true, up, down }
        };
        let (server, clients) = (streamer(&world), (0..4).map(client).collect());
        Self { server, store: moody(9), clients, model: Model::new(), failures: 0, world }
    }

    /// Each link carries up to `pace` messages each way.
    fn frame(&mut self, budget: u32, pace: usize) {
        let mut all = Vec::new();
        for (id, client) in (0..).zip(&mut self.clients) {
            for bytes in client.up.drain(..pace.min(client.up.len())) {
                let edits = Edits::from_bytes(&bytes).unwrap();
                self.server.apply(&edits).unwrap();
                self.model.extend(edits.voxels());
            }
            for bytes in client.down.drain(..pace.min(client.down.len())) {
                client.streamer.apply(&Edits::from_bytes(&bytes).unwrap()).unwrap();
            }
            let outcome = client.streamer.update(client.at, budget, &mut client.store);
            assert!(matches!(outcome, Ok(_) | Err(Error::Store(..))));
            if client.is_online
                && self
                    .server
                    .viewers_of(view().chunk_size().chunk_of(client.at))
                    .all(|other| other != id)
            {
                self.server.set_view(id, client.view).unwrap();
            }
            all.extend(client.is_online.then_some((id, client.at)));
        }
        let update = match self.server.update_many(&all, budget, &mut self.store) {
            Ok(update) => update,
            Err(Error::Store(..)) => return self.failures += 1,
            Err(error) => panic!("{error}"),
        };
        for notice in update.notices() {
            let bytes = self.server.edits_since(notice.pos(), notice.since()).unwrap().to_bytes();
            for &id in notice.viewers() {
                self.clients[id as usize].down.push_back(bytes.clone());
            }
        }
    }

    fn play(&mut self, dice: &mut Dice) {
        for client in &mut self.clients {
            let mut around =
                |reach| IVec3::new(dice.offset(reach), dice.offset(3), dice.offset(reach));
            let (step, target) = (around(6), around(30));
            match dice.roll(60) {
                0 => client.is_online ^= true,
                1..3 => client.at = dice.pick(&PLACES).into(),
                3..25 => client.at = client.at + step,
                25..45 => {
                    // On the samples of coarse levels or between them, and in view or beyond it.
                    let corner = (client.at.to_vec() + target) & !dice.pick(&[0, 3]);
                    let shape = dice.pick(&[[1; 3], [1; 3], [2, 2, 9]]);
                    let word = dice.pick(&[Word::AIR, gold(&self.world, 1), gold(&self.world, 2)]);
                    let voxels = GridBox::new(corner, shape).unwrap().positions();
                    for edits in client.streamer.draft(voxels.map(|at| (at, word))).unwrap() {
                        client.up.push_back(edits.to_bytes());
                    }
                }
                45 => {
                    let (at, word) = (client.at + step, gold(&self.world, 3));
                    self.model.extend(self.server.set(at, word).is_ok().then_some((at, word)));
                }
                _ => {}
            }
        }
        if dice.one_in(100) {
            self.save();
            self.server = streamer(&self.world);
        }
    }

    fn save(&mut self) {
        let dice = self.store.dice.take();
        self.server.save(&mut self.store).unwrap();
        self.store.dice = dice;
    }

    fn come_to_rest(&mut self) {
        self.clients.iter_mut().for_each(|client| client.is_online = true);
        loop {
            let failures = self.failures;
            self.frame(64, usize::MAX);
            let is_still =
                |c: &Client| c.streamer.is_settled() && c.up.is_empty() && c.down.is_empty();
            if self.server.is_settled()
                && self.failures == failures
                && self.clients.iter().all(is_still)
            {
                return;
            }
            pause();
        }
    }
}

#[test]
fn every_client_ends_with_the_servers_voxels_and_no_edit_is_lost() {
    let (mut failures, mut compared) = (0, 0);
    for seed in (0..test_kit::effort(3, 24)).map(|nth| test_kit::seed() % 1_000_000 * 100 + nth) {
        let (mut session, dice) = (Session::new(seed), &mut Dice::new(seed));
        for frame in 1..=400 {
            session.play(dice);
            session.frame(dice.roll(80), dice.roll(4) as usize);
            pause();
            if frame % 100 != 0 {
                continue;
            }
            session.come_to_rest();
            let Session { world, server, model, clients, .. } = &session;
            server.table().chunks().for_each(|chunk| assert_true_to(world, chunk, model));
            for Client { streamer, view, at, .. } in clients {
                for (pos, _) in wanted(*view, *at) {
                    let chunk = streamer.table().chunk(pos).unwrap();
                    assert_true_to(world, chunk, model);
                    assert_eq!(streamer.edits(pos), server.edits(pos));
                    compared += usize::from(chunk.is_edited());
                }
            }
        }
        session.save();
        for (&at, &word) in &session.model {
            let chunk = &session.store.kept[&view().chunk_size().chunk_of(at)];
            assert_eq!(chunk.map().get(at), Some(word), "seed {seed}");
        }
        failures += session.failures;
    }
    assert!(failures > 50 && compared > 200, "{failures} failures, {compared} edited chunks");
}
