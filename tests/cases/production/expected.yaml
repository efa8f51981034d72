- command: run one-part.yaml
  why: 100 m to it, 50 m, 30 s on the machine, 50 m.
  expect: {parts.part-1.finished: 230, parts_finished: 1}
- command: run machine-bound.yaml
  why: The machine takes 60 s a part, and never waits.
  expect:
    parts_per_hour: [59.5, 60.5]
    starved_share: [0, 0.01]
- command: run vehicle-bound.yaml
  why: One lap of 220 s brings a part and takes one away.
  expect:
    parts_per_hour: [15.5, 16.6]
- command: run queue-at-machine.yaml --set duration=30h --policy nearest
  why: 'M/D/1: 120 s in the queue, 60 s on the machine, 20 s of driving, and a little for a vehicle to come.'
  expect:
    flow_time_mean: [175, 255]
- command: run supply.yaml
  why: 'The last unit lasts 60 s and a delivery takes 150 s: the line stands for 90 s in every 210 s.'
  expect:
    stockout_share: [0.41, 0.45]
- command: run supply.yaml --set supplies.bolts.stock=5 --set supplies.bolts.reorder_at=3
  why: Ordered in time, it never stands.
  expect: {stockout_share: 0}
- command: run follows.yaml
  why: The load reaches M at 150 s and may leave at 180 s.
  expect:
    orders.leg2.time: 180
    orders.leg2.completed: [230, 235]
- command: run handover.yaml
  why: Fleet a reaches H at 35 s, and fleet b takes it the last 40 m.
  expect:
    parts.part-1.finished: [75, 82]
- command: run milk-run.yaml
  why: The train leaves D every 600 s with what waits there.
  expect: {orders.a.completed: 650, orders.c.completed: 700, orders.b.completed: 750, orders.d.completed: 1300}
- command: run opposed-flows.yaml
  why: Parts for A then B, and for B then A, would fill both buffers and lock.
  expect: {parts_finished: 40, unfinished: 0}
