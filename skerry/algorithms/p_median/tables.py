"""Resende and Werneck's fast interchange: a swap is worth a site's gain - a facility's loss + an extra.

Gains and losses are kept up to date. The extras, which few pairs have, are worked out for one facility at a
time. What lies beyond a customer's list is left out of gains and extras, so a swap is worth at least its
estimate.
"""

from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, subroutine, unsigned
from skerry.algorithms.p_median.instance import Instance, cost
from skerry.algorithms.p_median.shortlist import Lists
from skerry.problems.base import Array

SERVICE = np.dtype(
    [
        ("cost", np.float64),
        ("second_cost", np.float64),
        ("slot", np.uint32),
        ("second_slot", np.uint32),
        ("exposure", np.int64),
    ]
)


class Tables(NamedTuple):
    """Facilities go by their slot. The slot after the last stands for none, at the customer's ceiling."""

    sites: Array  # by slot
    slots: Array  # by site
    services: Array  # by customer
    gains: Array  # by site, on opening it
    losses: Array  # by slot, on closing it
    extras: Array  # by site; all 0 between uses
    touched: Array  # the sites with an extra
    exposed: Array  # a count, and the customers whose lists hold fewer than two facilities


def new_tables(instance: Instance, lists: Lists, sites: Array) -> Tables:
    customers, choices = len(instance.weights), len(instance.originals)
    slots = np.full(choices, len(sites), np.uint32)
    slots[sites] = np.arange(len(sites))
    gains, losses, extras = (np.zeros(size) for size in (choices, len(sites) + 1, choices))
    touched, exposed = (np.zeros(size + 1, np.uint32) for size in (choices, customers))
    tables = Tables(
        sites.astype(np.uint32), slots, np.zeros(customers, SERVICE), gains, losses, extras, touched, exposed
    )
    _serve_all(instance, lists, tables)
    return tables


@kernel
def _serve_all(instance: Instance, lists: Lists, tables: Tables) -> None:
    for customer in range(len(tables.services)):
        _serve(instance, lists, tables, customer)


@subroutine
def list_extras(lists: Lists, tables: Tables, slot: int) -> int:
    """Returns how many sites are touched. The caller must clear their extras."""
    site, count = tables.sites[slot], 0
    for entry in range(lists.starts[site], lists.starts[site + 1]):
        customer = lists.customers[unsigned(entry)]
        service = tables.services[customer]
        paid, second = service.cost, service.second_cost
        if service.slot == slot and second > paid:
            sites, costs = lists.sites[customer], lists.costs[customer]
            for rank in range(len(costs)):
                if costs[rank] >= second:
                    break
                other = sites[rank]
                tables.touched[unsigned(count)] = other
                count += tables.extras[other] == 0
                tables.extras[other] += second - max(costs[rank], paid)
    return count


@subroutine
def swap(instance: Instance, lists: Lists, tables: Tables, slot: int, site: int) -> None:
    closing = tables.sites[slot]
    tables.sites[slot], tables.slots[site], tables.slots[closing] = site, slot, len(tables.sites)
    for place in range(tables.exposed[0], 0, -1):
        customer = tables.exposed[place]
        service = tables.services[customer]
        if (
            service.slot == slot
            or service.second_slot == slot
            or cost(instance, customer, site) < service.second_cost
        ):
            _serve(instance, lists, tables, customer)
    for changed in unsigned(closing), unsigned(site):
        for entry in range(lists.starts[changed], lists.starts[changed + 1]):
            customer = lists.customers[unsigned(entry)]
            if lists.customer_costs[unsigned(entry)] <= tables.services[customer].second_cost:
                _serve(instance, lists, tables, customer)


@subroutine
def _serve(instance: Instance, lists: Lists, tables: Tables, customer: int) -> None:
    service, none = tables.services[customer], len(tables.sites)
    sites, costs, paid = lists.sites[customer], lists.costs[customer], service.cost
    tables.losses[service.slot] -= service.second_cost - paid
    service.slot, service.cost = none, instance.ceilings[customer]
    service.second_slot, service.second_cost = none, instance.ceilings[customer]
    for rank in range(len(sites)):
        slot = tables.slots[sites[rank]]
        if slot != none:
            if service.slot != none:
                service.second_slot, service.second_cost = slot, costs[rank]
                break
            service.slot, service.cost = slot, costs[rank]
    exposed = (
        service.second_slot == none and costs[-1] < service.second_cost and len(sites) < len(lists.listed)
    )
    if exposed:
        _look_everywhere(instance, tables, customer)
    _expose(tables, customer, exposed)
    tables.losses[service.slot] += service.second_cost - service.cost
    now = service.cost
    if now != paid:
        for rank in range(len(sites)):
            if costs[rank] >= max(now, paid):
                break
            tables.gains[sites[rank]] += max(now - costs[rank], 0.0) - max(paid - costs[rank], 0.0)


@subroutine
def _look_everywhere(instance: Instance, tables: Tables, customer: int) -> None:
    service = tables.services[customer]
    for slot in range(len(tables.sites)):
        offered = cost(instance, customer, tables.sites[slot])
        if offered < service.cost:
            service.second_slot, service.second_cost = service.slot, service.cost
            service.slot, service.cost = slot, offered
        elif offered < service.second_cost and slot != service.slot:
            service.second_slot, service.second_cost = slot, offered


@subroutine
def _expose(tables: Tables, customer: int, exposed: bool) -> None:
    service, members = tables.services[customer], tables.exposed
    if exposed and not service.exposure:
        members[0] += 1
        members[members[0]], service.exposure = customer, members[0]
    elif service.exposure and not exposed:
        last = members[members[0]]
        members[service.exposure] = last
        tables.services[last].exposure, service.exposure = service.exposure, 0
        members[0] -= 1
