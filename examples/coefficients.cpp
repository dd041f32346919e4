// Prints sigma_UL and A4 of Z production in three bins of qT.
//
//     c++ coefficients.cpp $(pkg-config --cflags --libs dyhel)
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <vector>

#include <dyhel.h>

using Card = std::unique_ptr<dyhel_card, decltype(&dyhel_card_free)>;
using Result = std::unique_ptr<dyhel_result, decltype(&dyhel_result_free)>;

// Calls a function of the library, and throws its message if it fails.
template <class Function, class... Arguments> void call(Function function, Arguments... arguments)
{
    dyhel_error error;
    if (function(arguments..., &error) != DYHEL_OK) {
        throw std::runtime_error(error.message);
    }
}

static Result run(const char *text)
{
    dyhel_card *parsed = nullptr;
    call(dyhel_card_parse, text, &parsed);
    const Card card(parsed, dyhel_card_free);

    // DYHEL_IMPRECISE comes with a result, so take ownership before looking at the status.
    dyhel_error error;
    dyhel_result *computed = nullptr;
    const dyhel_status status = dyhel_run(card.get(), nullptr, &computed, &error);
    Result result(computed, dyhel_result_free);
    if (status != DYHEL_OK) {
        throw std::runtime_error(error.message);
    }
    return result;
}

static std::vector<double> values(const Result &result, int quantity)
{
    std::vector<double> numbers(dyhel_result_bins(result.get()));
    call(dyhel_result_values, result.get(), 0, quantity, numbers.data());
    return numbers;
}

int main()
{
    try {
        const Result result = run("{boson: Z, sqrt_s: 13000, precision: 1.0e-3,"
                                  " bins: {m: [80, 100], qt: [10, 20, 50, 100]}}");
        const std::vector<double> sigma = values(result, DYHEL_SIGMA_UL);
        const std::vector<double> a4 = values(result, DYHEL_A0 + 4);
        std::size_t bins = 0;
        const double *qt = dyhel_result_edges(result.get(), DYHEL_AXIS_QT, &bins);
        for (std::size_t bin = 0; bin < bins; bin++) {
            std::printf("qT %5.1f to %5.1f GeV: sigma_UL = %9.4f pb, A4 = %8.5f\n", qt[bin],
                        qt[bin + 1], sigma[bin], a4[bin]);
        }
    } catch (const std::exception &failure) {
        std::fprintf(stderr, "%s\n", failure.what());
        return 1;
    }
}
