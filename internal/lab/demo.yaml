# An imaginary backbone between real French cities. Each link is as long as the
# great circle between its ends.
nodes:
  - {name: Paris, lat: 48.857, lon: 2.352}
  - {name: Lille, lat: 50.629, lon: 3.057}
  - {name: Rouen, lat: 49.443, lon: 1.099}
  - {name: Rennes, lat: 48.117, lon: -1.678}
  - {name: Nantes, lat: 47.218, lon: -1.554}
  - {name: Tours, lat: 47.394, lon: 0.685}
  - {name: Bordeaux, lat: 44.838, lon: -0.579}
  - {name: Toulouse, lat: 43.605, lon: 1.444}
  - {name: Limoges, lat: 45.834, lon: 1.261}
  - {name: Marseille, lat: 43.296, lon: 5.370}
  - {name: Nice, lat: 43.710, lon: 7.262}
  - {name: Lyon, lat: 45.764, lon: 4.836}
  - {name: Dijon, lat: 47.322, lon: 5.041}
  - {name: Strasbourg, lat: 48.573, lon: 7.752}

links:
  - ends: [Paris, Lille]
  - ends: [Paris, Rouen]
  - ends: [Paris, Tours]
  - ends: [Paris, Dijon]
  - ends: [Paris, Strasbourg]
  - ends: [Lille, Rouen]
  - ends: [Lille, Strasbourg]
  - ends: [Rouen, Rennes]
  - ends: [Rennes, Nantes]
  - ends: [Nantes, Tours]
  - ends: [Nantes, Bordeaux]
  - ends: [Tours, Limoges]
  - ends: [Bordeaux, Limoges]
  - ends: [Bordeaux, Toulouse]
  - ends: [Limoges, Toulouse]
  - ends: [Limoges, Lyon]
  - ends: [Toulouse, Marseille]
  - ends: [Marseille, Nice]
  - ends: [Lyon, Marseille]
  - ends: [Lyon, Nice]
  - ends: [Dijon, Lyon]
  - ends: [Dijon, Strasbourg]

steps:
  - expect: {ted-links: 22}

  - note: Four customers order a wavelength. Each head-end picks a route and a channel, and signals it with RSVP-TE.
  - add: {name: bank, from: Paris, to: Marseille, restore: true, revertive: true, wait-to-restore: 30s}
  - add: {name: studio, from: Lille, to: Nice, restore: true}
  - add: {name: backup, from: Strasbourg, to: Lyon}
  - add: {name: campus, from: Rennes, to: Toulouse, restore: true}
  - expect: {service: bank, state: up, route: Paris Dijon Lyon Marseille}

  - note: |
      A digger cuts the cable south of Dijon. LMP localises the fault, and the head-ends route round it.
      Only backup was ordered without restoration, so it waits for the repair.
  - cut: Dijon-Lyon
  - expect: {failed-links: [Dijon-Lyon]}
  - expect: {service: bank, state: up, outage-below: 100ms}
  - expect: {service: studio, state: up, outage-below: 100ms}
  - expect: {service: backup, state: down}
  - expect: {service: campus, state: up, outages: 0}
  - wait: 1m

  - note: The cable is spliced. Thirty seconds later bank, which is revertive, goes home without losing light.
  - repair: Dijon-Lyon
  - wait: 40s
  - expect: {service: backup, state: up}
  - expect: {service: bank, state: up, route: Paris Dijon Lyon Marseille, outages: 2}
  - expect: {alarms: 0}
