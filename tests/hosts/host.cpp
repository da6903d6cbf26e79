// The cells of examples/host_loop.c, in a batch from C++.
#include <coag.h>

#include <cmath>
#include <cstdio>
#include <memory>
#include <vector>

int main()
{
    const int bins = 20, cells = 4;
    std::vector<double> edges(bins + 1), dt(cells, 1);
    coag_solver *made = nullptr;
    if (coag_log_grid(bins, 1e-4, 1e6, edges.data()) || coag_create(&made, bins, edges.data(), 2))
        return 1;
    std::unique_ptr<coag_solver, decltype(&coag_destroy)> solver(made, coag_destroy);

    auto kernel = [](double x, double y, void *) { return (x + y) / 2; };
    auto start = [](double x, void *cell) {
        return (1 + *static_cast<int *>(cell)) * x * std::exp(-x);
    };
    const size_t size = coag_state_size(made);
    std::vector<double> state(cells * size);
    int error = coag_set_kernel(made, kernel, nullptr);
    for (int c = 0; c < cells; c++) error |= coag_project(made, start, &c, &state[c * size]);
    error |= coag_advance_cells(made, cells, state.data(), nullptr, dt.data(), nullptr);
    for (int c = 0; c < cells; c++) {
        double number = 0;
        error |= coag_moment(made, &state[c * size], 0, &number);
        std::printf("cell %d: %.4f\n", c, number);
    }
    return error != 0;
}
